from host_tests.codec.test_budget import guesses_within
from host_tests.staging import drawn, staged
from spotscan.codec.decoder import Decoder
from spotscan.tools.pictures.finding import search


def test_all_the_views_of_a_print_share_one_budget(monkeypatch):
    guesses, searches = set(), []
    find = Decoder.find

    def count(decoder, *arguments):
        searches.append(guesses_within(decoder))
        guesses.update(searches[-1])
        return find(decoder, *arguments)

    monkeypatch.setattr(Decoder, "find", count)
    between_levels = {bar: (bar * 5) % 7 + 0.5 * (bar % 3 > 0) for bar in range(23) if bar % 11}
    assert search(staged(drawn(levels=between_levels), pitch=12, roll=20, size=(500, 300))) == []
    assert len(guesses) <= 838 < sum(map(len, searches))
