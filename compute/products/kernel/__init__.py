"""The inner loops of the product search: plain Python that Numba compiles unchanged.

A *term* is one signal taken |c| times. A product is three signed terms of different signals, and
one empty term stands in for the third signal of a two-signal product. Of a vector and its negative
only the one with a positive sum is taken, so each product is met once.

Terms are ranked by a falling *gate*, and a product counts only if its three gates reach a floor.
For each first and second term that can still reach it, the third is looked up by frequency in a
hash grid that holds only the terms ranked after the second, strongest first (`grids`). So the work
is two look-ups for each such pair, by its sum and its difference, plus one step for each product
found (`chains`).

Most failing products are only counted (`counting`). A table shows that they fail, and the exact
excess is worked out only for one that is near its limit, or may be listed or set the cure.

The hot loops avoid branches on such random data. They also work rows out in one pass and sort or
count them in another, as some processors hold back every read until the addresses of all earlier
writes are known. Unsigned indexes spare Numba the test for a sign.
"""
