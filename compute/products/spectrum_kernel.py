"""The spectrum of a product: the convolution of its signals' spectra, each of them flat.

A signal that is taken n times is convolved n times, whatever the signs. The result is exact, and
stays so where the widths differ a millionfold. Plain Python that Numba compiles unchanged.
"""

Multiples = tuple[int, int, int]
# Up to the highest order of a product.
FACTORIALS = (1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0)


def binomial(n: int, k: int) -> float:
    return FACTORIALS[n] / (FACTORIALS[k] * FACTORIALS[n - k])


def product_share(
    offset_hz: float, window_hz: float, widths_hz: tuple[float, float, float], multiples: Multiples
) -> float:
    """The share of a product's power inside a window, whose centre lies `offset_hz` from its own.

    Three signals of these widths are each taken so many times: from 1 to 7 times in all.
    """
    a, b, c = multiples
    wide = (float(widths_hz[0]) if a else 0.0, a)
    middle = (float(widths_hz[1]) if b else 0.0, b)
    narrow = (float(widths_hz[2]) if c else 0.0, c)
    if middle[0] > wide[0]:
        wide, middle = middle, wide
    if narrow[0] > middle[0]:
        middle, narrow = narrow, middle
    if middle[0] > wide[0]:
        wide, middle = middle, wide
    band_hz = wide[0] * wide[1] + middle[0] * middle[1] + narrow[0] * narrow[1]
    # Measured from the product's nearer edge, so that a faint skirt is no difference of near ones.
    high_hz = (band_hz + window_hz) / 2 - abs(offset_hz)
    if high_hz <= 0:
        return 0.0
    if 2 * high_hz > band_hz:
        below_high = 1 - share_below(band_hz - high_hz, wide, middle, narrow)
    else:
        below_high = share_below(high_hz, wide, middle, narrow)
    return max(below_high - share_below(high_hz - window_hz, wide, middle, narrow), 0.0)


def channel_share(
    product_hz: int,
    channel: tuple[int, int],
    widths_hz: tuple[int, int, int],
    coefficients: Multiples,
    multiples: Multiples,
) -> float:
    """The share inside a channel, given as its centre and width, of a product at `product_hz`.

    What reaches below 0 Hz folds back. A product whose coefficients are all 0, as A − A, is its own
    mirror image, and counts once.
    """
    (centre_hz, window_hz), (a, b, c) = channel, coefficients
    share = product_share(product_hz - centre_hz, window_hz, widths_hz, multiples)
    if a or b or c:
        share += product_share(product_hz + centre_hz, window_hz, widths_hz, multiples)
    return share


def share_below(
    from_edge_hz: float,
    wide: tuple[float, int],
    middle: tuple[float, int],
    narrow: tuple[float, int],
) -> float:
    """The share within `from_edge_hz` of the edge. Each signal is a width and a multiple.

    It is the n-th difference of xⁿ/n!, with a step for each width. Past the corners that the
    narrower signals round off, their differences would cancel, so their moments are taken instead.
    """
    if from_edge_hz <= 0:
        return 0.0
    (wide_hz, a), (middle_hz, b), (narrow_hz, c) = wide, middle, narrow
    share = 0.0
    for i in range(a + 1):
        x = from_edge_hz - i * wide_hz
        if x <= 0:
            break
        part = 0.0
        if x >= b * middle_hz + c * narrow_hz:
            part = mean_power(x, a, middle, narrow)
        else:
            for j in range(b + 1):
                y = x - j * middle_hz
                if y <= 0:
                    break
                inner = 0.0
                if y >= c * narrow_hz:
                    inner = mean_power(y, a + b, narrow, (0.0, 0))
                else:
                    for k in range(c):
                        z = max(y - k * narrow_hz, 0.0)
                        inner += (1 - 2 * (k & 1)) * binomial(c, k) * z ** (a + b + c)
                    inner /= FACTORIALS[a + b + c] * narrow_hz**c
                part += (1 - 2 * (j & 1)) * binomial(b, j) * inner
            part /= middle_hz**b
        share += (1 - 2 * (i & 1)) * binomial(a, i) * part
    return share / wide_hz**a


def mean_power(x: float, n: int, first: tuple[float, int], second: tuple[float, int]) -> float:
    """The mean of (x − s)ⁿ/n!, where s runs from the edge over the spectrum of two signals."""
    (first_hz, a), (second_hz, b) = first, second
    x -= (a * first_hz + b * second_hz) / 2
    mean = x**n / FACTORIALS[n]
    if n < 2:
        return mean
    # The cumulants of a flat band are w²/12, −w⁴/120 and w⁶/252, and a convolution adds them.
    k2 = (a * first_hz**2 + b * second_hz**2) / 12
    k4 = -(a * first_hz**4 + b * second_hz**4) / 120
    k6 = (a * first_hz**6 + b * second_hz**6) / 252
    moments = (k2, k4 + 3 * k2**2, k6 + 15 * k4 * k2 + 15 * k2**3)
    for half in range(1, n // 2 + 1):
        rest = n - 2 * half
        mean += moments[half - 1] * x**rest / (FACTORIALS[2 * half] * FACTORIALS[rest])
    return mean


INNER = (binomial, product_share, channel_share, share_below, mean_power)
