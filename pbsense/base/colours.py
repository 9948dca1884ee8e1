"""Keeping a city's accent colour readable, by WCAG's contrast ratio."""

Rgb = tuple[int, int, int]

# WCAG AA asks for 4.5. The margin covers the tinted panels that the accent also appears on.
LEAST_CONTRAST = 5.6


def _channels(colour: str) -> Rgb:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return red, green, blue


def _luminance(colour: str) -> float:
    shares = (channel / 255 for channel in _channels(colour))
    red, green, blue = (share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(first: str, second: str) -> float:
    darker, lighter = sorted([_luminance(first), _luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


def readable_on(colour: str, background: str) -> str:
    """`colour`, moved towards black or white no further than it takes to stand out from `background`."""
    target = 0 if _luminance(background) > 0.18 else 255
    shades = (
        "#" + bytes(round(channel + (target - channel) * percent / 100) for channel in _channels(colour)).hex()
        for percent in range(101)
    )
    return next(shade for shade in shades if contrast(shade, background) >= LEAST_CONTRAST)
