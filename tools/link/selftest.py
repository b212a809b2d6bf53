"""Runs a scanner's self-test."""

import re
from typing import NamedTuple

from ..errors import printable
from .port import Link, Refused

TEST_SECONDS = 30  # the longest silence; finding an exposure takes a slow sensor several seconds

_RESULT = re.compile(r"# test (\w+) (pass|fail) (.*)")


class SelfTest(NamedTuple):
    has_passed: bool
    lines: list[str]  # one for each test, ready to print


def run_self_test(link: Link) -> SelfTest:
    try:
        reply, has_passed = link.command("selftest", TEST_SECONDS), True
    except Refused as refusal:
        reply, has_passed = refusal.reply, False
    results = [result for line in reply if (result := _RESULT.fullmatch(line))]
    return SelfTest(has_passed, [f"  {each[1]:<7} {each[2]}  {printable(each[3])}" for each in results])
