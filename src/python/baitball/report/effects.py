"""Which keys change which results of a sweep, by more than chance would.

Each pair of a key and a result gets an F test of "the key makes no difference":

- Where cases match in every other key, as in a grid, only those are compared. The key's trend is
  set against the scatter about it. With replicates, all differences between matched points are
  also set against the scatter between seeds, which finds a key that acts only with another.
- Otherwise the means of the points are fitted by a smooth curve in each key, with and without this
  one. Points are the units, since replicates share whatever the curves miss.

The tests take the ranks of a result, since a few wild cases would mislead them.
Holm's method then keeps the chance of any false finding in the whole sweep to about 5%.
"""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from .sources import Folder, SweepSource, open_sweep

MATTERS, SLIGHT, NOT_FOUND, CANNOT_TELL = "matters", "slight", "not found", "cannot tell"
LEVEL = 0.05
SLIGHT_SHARE = 0.01
LEAST_FREEDOM = 3  # with fewer degrees of freedom in the scatter, finding nothing means nothing
RANKS_FROM = 16  # matched cases; the ranks of fewer could never show an effect
MOST_DEGREE = 4
MOST_WORDS = 100
ENTANGLED = 0.9  # the share of a key's variance that the other keys predict

Array = Any


class Test(NamedTuple):
    """Sums of squares, with a value for each result, and their degrees of freedom."""
    explained: Array
    terms: int
    scatter: Array
    freedom: int
    evenness: Array = 1.0  # scales the freedom down where some groups scatter more than others
    is_pooled: bool = False  # the terms are spread over those groups too


def _terms(values: pd.Series, degree: int) -> Array:
    """Centred columns: polynomials in the order of a number, or a flag for each word."""
    codes, levels = pd.factorize(values, sort=True)
    if values.dtype.kind == "f":
        places = np.linspace(-1, 1, len(levels))[codes]
        columns = places[:, None] ** np.arange(1, min(degree + 1, len(levels)))
    else:
        columns = codes[:, None] == np.arange(1, len(levels) if len(levels) <= MOST_WORDS else 1)
    return columns - columns.mean(0)


def _axes(gram: Array) -> Array:
    """The mixes of some columns that are orthonormal, from their products. None is round-off."""
    sizes, directions = np.linalg.eigh(gram)
    is_real = sizes > 1e-9 * sizes.max(initial=1)
    return directions[:, is_real] / np.sqrt(sizes[is_real])


def _orthonormal(columns: Array) -> Array:
    return columns @ _axes(columns.T @ columns)


def _less_means(columns: Array, groups: Array) -> Array:
    means = pd.DataFrame(columns).groupby(groups).transform("mean").to_numpy()
    return np.where(np.isclose(columns, means, rtol=1e-13, atol=1e-13), 0, columns - means)


def _evenness(residuals: Array, groups: Array, freedoms: Array) -> Array:
    """Satterthwaite's degrees of freedom for the sum of the groups' variances, as a share."""
    sums = pd.DataFrame(residuals ** 2).groupby(groups).sum().to_numpy()
    spread = (sums ** 2 / (freedoms[:, None] + 2)).sum(0)
    effective = np.divide(sums.sum(0) ** 2, spread, np.full_like(spread, np.inf), where=spread > 0)
    return np.clip((effective - 2) / freedoms.sum(), freedoms.max() / freedoms.sum(), 1)


def _among_matches(key: pd.Series, matches: Array, points: Array, results: Array) -> list[Test]:
    sizes = np.bincount(matches)
    spare = len(key) - len(sizes)
    terms = _terms(key, int(np.clip(spare // 3, 1, MOST_DEGREE)))
    terms = _orthonormal(_less_means(terms, matches) if terms.size else terms)
    within = _less_means(results, matches)
    about_trend, rank = within - terms @ (terms.T @ within), terms.shape[1]
    total, left = (within ** 2).sum(0), (about_trend ** 2).sum(0)
    evenness = _evenness(about_trend, matches, sizes - 1)
    tests = [Test(total - left, rank, left, spare - rank, evenness)]
    seeds = sizes - np.bincount(matches[np.unique(points, return_index=True)[1]])
    if 0 < seeds.sum() < spare - rank:
        noise = _less_means(results, points)
        scatter = (noise ** 2).sum(0)
        tests.append(Test(total - scatter, spare - seeds.sum(), scatter, seeds.sum(),
                          _evenness(noise, matches, seeds), True))
    return tests


class _Surface:
    """A curve in each key, and a product for each two of them if there are points enough."""

    def __init__(self, keys: pd.DataFrame, results: Array) -> None:
        degree = int(np.clip(len(keys) // (4 * keys.shape[1]), 1, MOST_DEGREE))
        own = {name: _terms(keys[name], degree) for name in keys}
        blocks = [({name}, terms) for name, terms in own.items()]
        pairs = list(combinations([name for name in keys if own[name].size], 2))
        if len(pairs) <= min(len(keys) // 8, 100):
            blocks += [({a, b}, own[a][:, :1] * own[b][:, :1]) for a, b in pairs]
        self.owners = [names for names, terms in blocks for _ in terms.T]
        self.columns = np.hstack([terms - terms.mean(0) for _, terms in blocks])
        self.gram = self.columns.T @ self.columns
        self.results = results - results.mean(0)
        whole = _orthonormal(self.columns)
        residuals = self.results - whole @ (whole.T @ self.results)
        self.freedom = len(keys) - 1 - whole.shape[1]
        self.scatter = (residuals ** 2).sum(0)
        # The squared error at each point, had the fit been made without that point.
        leverages = (whole ** 2).sum(1, keepdims=True) + 1 / len(keys)
        self.errors = (residuals / np.maximum(1 - leverages, 1e-6)) ** 2

    def _test(self, terms: Array) -> Test:
        """The scatter may be greatest at just those points that the terms lean on."""
        leaned_on = (terms ** 2).sum(1, keepdims=True) * self.errors / max(terms.shape[1], 1)
        freedom = 3 * leaned_on.sum(0) ** 2 / np.maximum((leaned_on ** 2).sum(0), 1e-300)
        return Test(((terms.T @ self.results) ** 2).sum(0), terms.shape[1],
                    np.maximum(self.scatter, self.freedom * leaned_on.sum(0)), self.freedom,
                    np.minimum(np.maximum(freedom, 3) / max(self.freedom, 1), 1))

    def tests(self, key: str) -> tuple[list[Test], bool]:
        """Of the key's straight line, and of all its terms. Also whether the key can be told apart
        from the others."""
        own = np.array([key in names for names in self.owners], bool)
        mixes = np.eye(len(own))[:, own]
        others = _axes(self.gram[np.ix_(~own, ~own)])
        mixes[~own] = -others @ (others.T @ self.gram[np.ix_(~own, own)])
        unpredicted = self.columns @ mixes
        is_apart = (unpredicted ** 2).sum(0) > (1 - ENTANGLED) * self.gram.diagonal()[own]
        return ([self._test(_orthonormal(unpredicted[:, :count])) for count in {1, own.sum()}],
                is_apart[:1].any())


class _Units(NamedTuple):
    values: Array  # the results from 0 to 1, which give the shares, and beside them what is tested
    least_variance: Array  # a few ranks or counts can agree by luck, so it is that of rounding


def _units(results: Array, by_rank: bool) -> _Units:
    spans = np.maximum(np.ptp(results, axis=0), 1e-100)
    scaled = ((results - results.min(0)) / spans).round(9)
    if by_rank:
        ranks = pd.DataFrame(scaled).rank(pct=True).to_numpy()
        return _Units(np.hstack([scaled, ranks]), 1 / (12 * len(results) ** 2))
    are_counts = (results == results.round()).all(0)
    return _Units(np.hstack([scaled, scaled]), np.where(are_counts, 1 / (12 * spans ** 2), 1e-12))


def _judge(tests: list[Test], units: _Units) -> tuple[Array, Array, bool]:
    """Each result's share and chance, and whether the tests could have found an effect."""
    count = units.values.shape[1] // 2
    total = np.maximum(units.values[:, :count].var(0) * len(units.values), 1e-100)
    tests = [test for test in tests if test.terms > 0 and test.freedom > 0]
    share, chance = np.zeros(count), np.ones(count)
    for test in tests:
        variance = test.scatter / test.freedom
        share = np.maximum(share, (test.explained - test.terms * variance)[:count] / total)
        ratio = (test.explained[count:].clip(0) / test.terms
                 / np.maximum(variance[count:], units.least_variance))
        evenness = np.broadcast_to(test.evenness, 2 * count)[count:]
        terms = np.maximum(test.terms * evenness, 1) if test.is_pooled else test.terms
        chance = np.minimum(chance, len(tests) * fdtrc(terms, test.freedom * evenness, ratio))
    return share, chance, any(test.freedom >= LEAST_FREEDOM for test in tests)


def _test_keys(keys: pd.DataFrame, results: pd.DataFrame) -> list[pd.DataFrame]:
    """For results that every one of these cases has."""
    hashes = {name: pd.util.hash_array(pd.factorize(keys[name])[0] + (number << 32))
              for number, name in enumerate(keys)}
    whole = np.sum(list(hashes.values()), 0)  # less one key's hash, it stands for all the others
    _, firsts, points = np.unique(whole, return_index=True, return_inverse=True)
    cases = _units(results.to_numpy(), len(results) >= RANKS_FROM)
    means = _units(results.groupby(points).mean().to_numpy(), True)
    surface, found = None, []
    for name in keys:
        matches = pd.factorize(whole - hashes[name])[0]
        compared = len(firsts) - (matches.max() + 1)
        if compared >= len(firsts) / 4:
            tests = _among_matches(keys[name], matches, points, cases.values)
            share, chance, is_sound = _judge(tests, cases)
        else:
            surface = surface or _Surface(keys.iloc[firsts], means.values)
            tests, is_apart = surface.tests(name)
            share, chance, has_freedom = _judge(tests, means)
            is_sound = is_apart and has_freedom
        found.append(pd.DataFrame({"result": results.columns, "key": name, "share": share,
                                   "p": chance, "is_sound": is_sound}))
    return found


def effects_in(keys: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """Both have a row for each case."""
    alike: dict[bytes, list[str]] = {}
    for name in results if keys.shape[1] else []:
        alike.setdefault(results[name].notna().to_numpy().tobytes(), []).append(name)
    parts = []
    for names in alike.values():
        known = results[names[0]].notna()
        parts += _test_keys(keys[known], results.loc[known, names]) if known.any() else []
    if not parts:
        return pd.DataFrame(columns=["result", "key", "share", "p", "verdict"])
    table = pd.concat(parts).sort_values("p", kind="stable")
    table["p"] = (table["p"] * np.arange(len(table), 0, -1)).cummax().clip(upper=1)
    is_found = table["p"] < LEVEL
    table["verdict"] = np.select([is_found & (table["share"] >= SLIGHT_SHARE), is_found,
                                  table.pop("is_sound")], [MATTERS, SLIGHT, NOT_FOUND], CANNOT_TELL)
    order = np.lexsort([-table["share"], ~is_found, results.columns.get_indexer(table["result"])])
    return table.iloc[order].reset_index(drop=True)


@lru_cache(1)
def _effects(sweep: SweepSource) -> pd.DataFrame:
    # Only the first two points of a sample are independent. Saltelli's others are mixed from them.
    is_free = sweep.cases["point"] % sweep.points_in_sample < 2
    table = effects_in(sweep.keys[is_free], sweep.results[is_free])
    if sweep.searches:  # it chose its points by their results
        table["p"], table["verdict"] = np.nan, CANNOT_TELL
    return table


def effects(sweep: Folder) -> pd.DataFrame:
    """A table, with a row for each result that varies and each key, the strongest key first.

    `share` is the part of the result's variance that the key accounts for, alone or with others,
    beyond what chance would give. `p` is corrected for the number of rows. `verdict` is "matters";
    "slight", if it is real but its share is under 1%; "not found"; or "cannot tell", if the cases
    are too few, the key moves with another, or a search chose the points.
    """
    return _effects(open_sweep(sweep)).copy()


def headline(sweep: SweepSource) -> str:
    """The result that a report opens with. There must be one that varies."""
    table = effects(sweep)
    changed = table[table["verdict"] == MATTERS].sort_values("share", ascending=False)["result"]
    names = list(sweep.results)
    main = [name for name in sweep.main_measures(names) if name in set(changed)]
    return str([*sweep.asked_for(names), *main, *changed, *names][0])
