#!/usr/bin/env python3
"""Records the manual's pictures from real runs of the dashboard.

usage: docs/record.py target/release/sparewise docs/dashboard.gif docs/race.png
needs: pyte, Pillow and the DejaVu Sans Mono font
"""

import sys
import time
from functools import cache
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont
from pyte.screens import Char

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parent.parent / "benches"))
from terminal import Dashboard  # noqa: E402

COLUMNS, ROWS = 120, 36
WIDE, HIGH = 8, 16
FRAME_SECONDS = 0.125
# Keys, and the seconds to film after them.
SCRIPT = [("", 7.0), ("o", 0.0), ("gas-plant\r", 7.0)]

Screen = list[list[Char]]


@cache
def font(is_bold: bool) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype("DejaVuSansMono-Bold.ttf" if is_bold else "DejaVuSansMono.ttf", 13)


@cache
def tile(char: Char) -> Image.Image:
    """Blocks and braille are drawn as shapes, as a terminal does, so that they join up."""
    ink, paper = (f"#{colour}" if colour != "default" else "#1c1f26" for colour in (char.fg, char.bg))
    if char.reverse:
        ink, paper = paper, ink
    image = Image.new("RGB", (WIDE, HIGH), paper)
    pen, code = ImageDraw.Draw(image), ord(char.data or " ")
    if 0x2581 <= code <= 0x2588:
        pen.rectangle((0, HIGH - (code - 0x2580) * HIGH // 8, WIDE, HIGH), ink)
    elif char.data in ("▌", "▐"):
        left = WIDE // 2 * (char.data == "▐")
        pen.rectangle((left, 0, left + WIDE // 2 - 1, HIGH), ink)
    elif char.data == "▀":
        pen.rectangle((0, 0, WIDE, HIGH // 2 - 1), ink)
    elif code >> 8 == 0x28:
        for bit, (across, down) in enumerate(zip("00011101", "01201233")):
            if code >> bit & 1:
                left, top = 1 + 4 * int(across), 1 + 4 * int(down)
                pen.rectangle((left, top, left + 1, top + 1), ink)
    else:
        pen.text((0, 0), char.data, ink, font(char.bold))
    return image


def picture(screen: Screen) -> Image.Image:
    image = Image.new("RGB", (COLUMNS * WIDE, ROWS * HIGH))
    for row, line in enumerate(screen):
        for column, char in enumerate(line):
            image.paste(tile(char), (column * WIDE, row * HIGH))
    return image


def screen_of(dashboard: Dashboard) -> Screen:
    lines = dashboard.screen.buffer
    return [[lines[row][column] for column in range(COLUMNS)] for row in range(ROWS)]


def race(binary: str) -> Screen:
    dashboard = Dashboard(binary, ["open", "paper-mill", "--theme=dark", "--set=search.steps=100000"], (ROWS, COLUMNS))
    dashboard.until(lambda text: "Race these" in text, "TT")
    dashboard.until(lambda text: "chance" in text or "did better" in text, "search.temperature=0.002,0.1,1000\r")
    dashboard.watch(0.3)
    screen = screen_of(dashboard)
    dashboard.hang_up()
    return screen


def film(binary: str) -> list[Screen]:
    dashboard, screens = Dashboard(binary, ["open", "paper-mill", "--theme=dark"], (ROWS, COLUMNS)), []
    for keys, seconds in SCRIPT:
        dashboard.until(lambda text: True, keys)
        dashboard.watch(0.1 if seconds else 0.5)
        start = time.perf_counter()
        for frame in range(round(seconds / FRAME_SECONDS)):
            dashboard.watch(start + (frame + 1) * FRAME_SECONDS - time.perf_counter())
            screens.append(screen_of(dashboard))
    dashboard.hang_up()
    return screens


def main(binary: str, output: str, race_output: str) -> None:
    picture(race(binary)).save(race_output, optimize=True)
    frames = [picture(screen) for screen in film(binary)]
    # One palette for all frames, so that only what changes is stored.
    samples = frames[:: len(frames) // 8]
    sheet = Image.new("RGB", (frames[0].width, frames[0].height * len(samples)))
    for place, sample in enumerate(samples):
        sheet.paste(sample, (0, place * sample.height))
    palette = sheet.quantize(127, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(output, save_all=True, append_images=rest, duration=1000 * FRAME_SECONDS, loop=0, optimize=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
