"""The camera of the virtual board when it acts as nothing else."""

from .system import Module
from .world import FRAME_MS, World


def camera_modules(world: World) -> dict[str, object]:
    width, height = world.config["frame_size"]
    frame = bytearray(width * height)

    def take() -> bytearray:
        picture = world.picture_at(world.now())
        world.wait(FRAME_MS)
        world.load_picture(picture, frame)
        world.record("frame", picture)
        return frame

    return {"pictures": Module(start=lambda: (width, height), take=take)}
