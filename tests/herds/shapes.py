"""A random herd, written in any combination of shapes, with the counts that it must give."""

import calendar
from collections import defaultdict
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby, product

from herds.core.grids import Grid

PLACES = ("down", "across", "sheet", "line")
FACETS = ("farm", "class", "time", "pen", "statistic")
SHAPES = [
    dict(zip(FACETS, places, strict=True))
    for places in product(*[PLACES if facet == "class" else (*PLACES, None) for facet in FACETS])
]

# Each list ends with a wording that the reader does not know.
HEADINGS = {
    "farm": ["Dairy", "Facility name", "Lechería", "Client"],
    "class": ["Class", "Animal type", "Categoría", "Stock"],
    "time": ["Month", "Date", "Mes", "When"],
    "pen": ["Pen", "Barn", "Corral", "Where"],
    "statistic": ["Statistic", "Basis", "Estadística", "Figure"],
    "count": ["Head", "Number of animals", "Cabezas", "Tally"],
}
FARMS = [
    ["Alder Dairy", "Birch Dairy", "Cedar Ranch"],
    ["Rancho Aliso", "Rancho Abedul", "Rancho Cedro"],
    ["Alder", "Birch", "Cedar"],
]
CLASSES = {
    "milking_cows": ["Milking cows", "Vacas en ordeña", "Milk cows / Vacas de leche", "Parlor"],
    "dry_cows": ["Dry cows", "Vacas secas", "Dry (secas)", "Far-off"],
    "heifers": ["Heifers", "Vaquillas", "Calves 4-6 months", "Yearlings"],
    "birds": ["Layers", "Gallinas", "Laying hens", "Pullets"],
}
MONTHS = [
    lambda n: calendar.month_abbr[n],
    lambda n: f"{calendar.month_name[n]} 2023",
    lambda n: f"{n}/28/2023",
    lambda n: f"2023-{n:02}",
    lambda n: "Ene Feb Mar Abr May Jun Jul Ago Sep Oct Nov Dic".split()[n - 1],  # noqa: SIM905
    lambda n: f"Round {n}",
]
PENS = [["Pen 1", "Pen 2", "Pen 3"], ["House A", "House B", "House C"], ["Hill", "Creek", "Oak"]]
STATISTICS = [("Average", "Maximum"), ("Promedio", "Máximo"), ("On hand", "Sold"), ("Usual", "Top")]
SUMMARIES = ["Total", "Totales", "Combined", "Everything", "Roll-up"]


def rounded(number):
    return Decimal(number).quantize(Decimal("0.01"), ROUND_HALF_UP)


class Herd:
    """`records` are pairs of labels and a number. `expected` is each farm's counts."""

    def __init__(self, shape, chance):
        self.shape, self.chance = shape, chance
        self.is_plain = chance.random() < 0.6
        farms = self.pick(FARMS)[: chance.choice([2, 2, 3])] if shape["farm"] else [""]
        classes = {key: self.pick(CLASSES[key]) for key in chance.sample(sorted(CLASSES), 2)}
        is_small = sum(map(bool, shape.values())) < 4  # A whole year of everything is slow.
        months = range(1, chance.choice([3, 4, 13 if is_small else 3]))
        times = list(map(self.pick(MONTHS), months)) if shape["time"] else [""]
        pens = self.pick(PENS)[: chance.choice([2, 2, 3])] if shape["pen"] else [""]
        wanted, other = self.pick(STATISTICS) if shape["statistic"] else ("", "")
        self.headings = {facet: self.pick(wordings) for facet, wordings in HEADINGS.items()}
        self.unit = chance.choice(["", "", "", "", "", "", "in thousands", "in animal units"])
        are_pens_equal = chance.random() < 0.3
        self.records, self.expected = [], []
        for farm in farms:
            head = defaultdict(int)
            for (key, animals), time in product(classes.items(), times):
                count = chance.randint(20, 900)
                for pen in pens:
                    count = count if are_pens_equal else chance.randint(20, 900)
                    head[key] += count * (1000 if self.unit == "in thousands" else 1)
                    labels = {"farm": farm, "class": animals, "time": time, "pen": pen}
                    self.records.append((labels | {"statistic": wanted}, count))
                    if other:
                        self.records.append((labels | {"statistic": other}, count + 57))
            self.expected.append({key: rounded(Decimal(n) / len(times)) for key, n in head.items()})
        self.add_summary(chance.choice(["farm", "time", "pen", None, None]))
        if self.unit == "in animal units":
            self.expected = None

    def pick(self, wordings):
        return self.chance.choice(wordings[:-1] if self.is_plain else wordings)

    def add_summary(self, facet):
        if self.shape.get(facet) not in ("down", "across", "sheet"):
            return
        name = "Total" if self.is_plain else self.chance.choice(SUMMARIES)
        sums = defaultdict(int)
        for labels, count in self.records:
            sums[tuple((labels | {facet: name}).items())] += count
        self.records += [(dict(labels), count) for labels, count in sums.items()]

    def grids(self):
        facets = self.chance.sample(FACETS, len(FACETS))
        at = {place: [f for f in facets if self.shape[f] == place] for place in PLACES}
        self.are_headings_repeated = self.chance.random() < 0.5
        self.are_labels_repeated = self.chance.random() < 0.7
        self.is_one_band = self.chance.random() < 0.3
        self.has_acres = self.chance.random() < 0.2
        return [
            Grid(self.sheet(records, at), name=" ".join(name) or "Sheet1")
            for name, records in split(self.records, at["sheet"])
        ]

    def sheet(self, records, at):
        columns = [key for key, _ in split(records, at["across"])]
        rows = [[f"Herd size {self.unit}"], []] if self.unit else []
        headings = self.heading_rows(columns, at["down"])
        rows += [] if self.are_headings_repeated else headings
        before = ()
        for lines, block in split(records, at["line"]):
            changed = next((n for n, line in enumerate(before) if line != lines[n]), 0)
            rows += [[line] for line in lines[0 if self.are_headings_repeated else changed :]]
            rows += headings if self.are_headings_repeated else []
            before, above = lines, ()
            for labels, cells in split(block, at["down"]):
                counts = {key: found[0][1] for key, found in split(cells, at["across"])}
                shown = labels if self.are_labels_repeated else without_repeats(labels, above)
                numbers = [Decimal(counts[key]) if key in counts else "" for key in columns]
                rows.append([*shown, *numbers, *[Decimal(160)] * self.has_acres])
                above = labels
        width = max(map(len, rows))
        return [row + [""] * (width - len(row)) for row in rows]

    def heading_rows(self, columns, down):
        if self.is_one_band or not columns[0]:
            columns = [(" ".join(key) or self.headings["count"],) for key in columns]
        spanned = [without_repeats(key, ((), *columns)[n]) for n, key in enumerate(columns)]
        bands = [[""] * len(down) + list(band) for band in zip(*spanned, strict=True)]
        bands[self.chance.choice([0, -1])][: len(down)] = [self.headings[facet] for facet in down]
        bands[-1] += ["Acres"] * self.has_acres
        return bands


def split(records, facets):
    """By these facets' labels, in the order in which each label first comes."""
    order = {}
    for labels, _ in records:
        for facet in facets:
            order.setdefault((facet, labels[facet]), len(order))
    ranked = sorted(records, key=lambda record: [order[f, record[0][f]] for f in facets])
    groups = groupby(ranked, lambda record: tuple(record[0][facet] for facet in facets))
    return [(key, list(group)) for key, group in groups]


def without_repeats(labels, before):
    same = next((n for n, label in enumerate(before) if label != labels[n]), 0)
    return ("",) * same + labels[same:]


def flock_rows(chance):
    """Flocks in one or two houses, some of which run over the year's ends, and their average."""
    placed, removed, birds = chance.choice(
        [
            ("Placed", "Removed", "Broilers"),
            ("Date in", "Date out", "Birds placed"),
            ("Start date", "End date", "Broilers"),
            ("Entrada", "Salida", "Pollos de engorda"),
            ("Began", "Caught up", "Broilers"),
        ]
    )
    rows, bird_days = [], 0
    for house in range(1, chance.randint(2, 3)):
        day = date(2022, 12, 1) + timedelta(chance.randint(0, 60))
        for flock in range(1, chance.randint(3, 8)):
            head, days = (
                chance.choice([25_000, chance.randint(9000, 30_000)]),
                chance.randint(35, 60),
            )
            bird_days += head * sum((day + timedelta(n)).year == 2023 for n in range(days))
            rows.append(["Cedar Poultry", house, flock, day, day + timedelta(days), head])
            day += timedelta(days + chance.randint(7, 21))
    table = [["Farm", "House", "Flock", placed, removed, birds], *rows]
    kept = [n for n in range(6) if n > 2 or chance.random() < 0.7]
    return [[row[n] for n in kept] for row in table], rounded(Decimal(bird_days) / 365)
