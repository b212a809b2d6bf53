"""Small videos of cards, encoded as phones and cameras encode them."""

import io

import av
from PIL import Image

from spotscan.tools.cards.drawing import BLACK, WHITE, to_image
from spotscan.tools.cards.layouts import card

SIZE = 320, 240
RATE = 10


def view(*cards, size=SIZE):
    """Each card is a ref, a width and the place of its top left corner, or a ref alone."""
    image = Image.new("L", size, 110)
    for each in cards:
        ref, width, corner = each if isinstance(each, tuple) else (each, 200, (40, 30))
        image.paste(to_image(card(ref, BLACK, WHITE), width), corner)
    return image


def write_video(path, views, codec="libx264", pixels="yuv420p", rotation=0, **options):
    with av.open(str(path), "w", options=options) as file:
        stream = file.add_stream(
            codec, RATE, options={"preset": "ultrafast", "x265-params": "log-level=none"}
        )
        stream.width, stream.height, stream.pix_fmt = *views[0].size, pixels
        if rotation:
            stream.set_display_rotation(rotation)
        for image in views:
            file.mux(stream.encode(av.VideoFrame.from_image(image)))
        file.mux(stream.encode())
    return path


def jpeg(image):
    file = io.BytesIO()
    image.convert("RGB").save(file, "JPEG", quality=85)
    return file.getvalue()
