"""Each distribution, written in each format's own words and in grams, against SciPy."""

import math
from dataclasses import dataclass

import pytest
from scipy import stats

from tests import ecospold
from tests.compute.databases import read
from tests.compute.uncertainty import openlca
from tests.compute.uncertainty.studies import assert_follows, sample
from tests.loaders.ilcd import datasets as ilcd
from tests.loaders.jsonld import packages
from tests.loaders.simapro import exports as simapro

SIGMA, SD = 0.3, 0.4
GSD2 = math.exp(2 * SIGMA)
LAWS = {
    "lognormal": stats.lognorm(SIGMA, scale=2),
    "normal": stats.norm(2, SD),
    "triangular": stats.triang(0.25, 1, 4),
    "uniform": stats.uniform(1, 4),
    "beta": stats.beta(2, 4, 1, 4),
    "gamma": stats.gamma(3, 1, 0.5),
    "binomial": stats.binom(10, 0.2),
}


@dataclass
class Case:
    """An amount of 2 g, from 1 to 5 where it has bounds, or the negative of that."""

    kind: str
    sign: int

    def __post_init__(self):
        self.name = f"{self.kind} {'up' if self.sign > 0 else 'down'}"
        self.amount = 2.0 * self.sign
        self.low, self.high = sorted((self.sign, 5 * self.sign))
        # It is emitted, and it is bought from a process that emits as much of a tracer.
        self.gas, self.part, self.tracer = (f"{self.name} {x}" for x in ("gas", "part", "tracer"))


COMMON = [Case(kind, sign) for kind in list(LAWS)[:4] for sign in (1, -1)]
EVERY = [*COMMON, Case("beta", 1), Case("beta", -1), Case("gamma", 1), Case("binomial", 1)]


def spold(folder, cases, version, stated):
    rows = [
        row
        for c in cases
        for row in (ecospold.emits(c.gas, c.amount, "g"), ecospold.uses(c.part, c.amount, "g"))
    ]
    makers = [
        ecospold.process(c.part, ecospold.makes(c.part, 1), ecospold.emits(c.tracer, 1))
        for c in cases
    ]
    ecospold.write(
        folder, [ecospold.process("root", ecospold.makes("root", 1), *rows), *makers], version
    )
    [file] = folder.glob("0000.*")
    text = file.read_text()
    for case in cases:
        for name in (case.gas, case.part):
            mark = f'name="{name}"' if version == 1 else f"<name>{name}</name>"
            text = text.replace(mark, f"{mark} {stated(case)}")
    file.write_text(text)


def ecospold_1(folder, cases):
    def stated(c):
        bounds = f'minValue="{c.low}" maxValue="{c.high}"'
        return {
            "lognormal": f'uncertaintyType="1" standardDeviation95="{GSD2}"',
            "normal": f'uncertaintyType="2" standardDeviation95="{2 * SD}"',
            "triangular": f'uncertaintyType="3" {bounds} mostLikelyValue="{c.amount}"',
            "uniform": f'uncertaintyType="4" {bounds}',
        }[c.kind]

    spold(folder, cases, 1, stated)


def ecospold_2(folder, cases):
    def stated(c):
        bounds = f'minValue="{c.low}" maxValue="{c.high}"'
        figures = {
            "lognormal": f'mu="0.69" variance="0.01" varianceWithPedigreeUncertainty="{SIGMA**2}"',
            "normal": f'variance="0.01" varianceWithPedigreeUncertainty="{SD**2}"',
            "triangular": f'{bounds} mostLikelyValue="{c.amount}"',
            "uniform": bounds,
            "beta": f'{bounds} mostFrequentValue="{c.amount}"',
            "gamma": 'shape="3" scale="0.5" minValue="1"',
            "binomial": 'n="10" p="0.2"',
        }[c.kind]
        return f"<uncertainty><{c.kind} {figures}/></uncertainty>"

    spold(folder, cases, 2, stated)


def ilcd_folder(folder, cases):
    grams = {ilcd.uid("weight"): 1}
    texts = [ilcd.unit_group("grams", g=1), ilcd.flow_property("weight", "grams"), ilcd.flow("it")]
    rows = [ilcd.exchange("it", "Output", 1)]
    for c in cases:
        # A normal one gives two standard deviations in percent.
        deviation = {"lognormal": GSD2, "normal": 100 * 2 * SD / 2}.get(c.kind)
        tags = "" if deviation else ilcd.tags(minimumAmount=c.low, maximumAmount=c.high)
        tags += ilcd.tags(
            uncertaintyDistributionType=c.kind.replace("log", "log-"),
            relativeStandardDeviation95In=deviation,
        )
        rows.append(ilcd.exchange(c.gas, "Output", c.amount, tags))
        rows.append(ilcd.exchange(c.part, "Input", c.amount, tags))
        outputs = (ilcd.exchange(c.part, "Output", 1000), ilcd.exchange(c.tracer, "Output", 1))
        texts += [ilcd.flow(c.gas, "Elementary", grams), ilcd.flow(c.part, "Product", grams)]
        texts += [ilcd.flow(c.tracer, "Elementary"), ilcd.process(c.part, *outputs)]
    ilcd.save(folder, *texts, ilcd.process("root", *rows))


def json_ld(folder, cases):
    rows, others = [], packages.group("mass", kg=1, t=1000, g=0.001)
    for c in cases:
        distribution = {
            "lognormal": openlca.lognormal(SIGMA),
            "normal": openlca.normal(SD),
            "triangular": openlca.triangular(c.low, c.amount, c.high),
            "uniform": openlca.uniform(c.low, c.high),
        }[c.kind]
        rows.append(openlca.emits(c.amount, distribution, name=c.gas, unit="g"))
        rows.append(openlca.buys(c.part, c.amount, distribution, unit="g"))
        others.append(openlca.process(c.part, openlca.emits(1, name=c.tracer)))
        others += [packages.flow(x, "ELEMENTARY", "Emission to air") for x in (c.gas, c.tracer)]
    openlca.write(folder, openlca.process("root", *rows), *others)


def simapro_csv(folder, cases):
    def stated(c):
        deviation = {"lognormal": GSD2, "normal": 2 * SD}.get(c.kind, 0)
        kind = c.kind.replace("triangular", "triangle").title()
        return f"g;{c.amount};{kind};{deviation};{c.low};{c.high}"

    def process(name, *sections):
        product = f"{name};kg;1;100;not defined;All"
        return simapro.process(f"Process name|{name}", *sections, product=product)

    root = process(
        "root",
        "|".join(["Materials/fuels", *(f"{c.part};{stated(c)}" for c in cases)]),
        "|".join(["Emissions to air", *(f"{c.gas};;{stated(c)}" for c in cases)]),
    )
    makers = [process(c.part, f"Emissions to air|{c.tracer};;kg;1") for c in cases]
    (folder / "export.csv").write_bytes(simapro.export(root, *makers))


def spreadsheet(folder, cases):
    columns = ("GSD", "SD", "minimum", "maximum", "shape", "scale", "trials", "probability")
    lines = ["process,type,flow,amount,unit,compartment,distribution," + ",".join(columns)]
    lines.append("root,product,root,1,kg")
    for c in cases:
        figures = {
            "lognormal": {"GSD": math.exp(SIGMA)},
            "normal": {"SD": SD},
            "gamma": {"shape": 3, "scale": 0.5, "minimum": 1},
            "binomial": {"trials": 10, "probability": 0.2},
        }.get(c.kind, {"minimum": c.low, "maximum": c.high})
        stated = ",".join([c.kind, *(str(figures.get(name, "")) for name in columns)])
        lines.append(f",emission,{c.gas},{c.amount},g,air,{stated}")
        lines.append(f",input,{c.part},{c.amount},g,,{stated}")
    for c in cases:
        lines += [f"{c.part},product,{c.part},1,kg", f",emission,{c.tracer},1,kg,air"]
    (folder / "sheet.csv").write_text("\n".join(lines))


@pytest.mark.parametrize(
    "write", [ecospold_1, ecospold_2, ilcd_folder, json_ld, simapro_csv, spreadsheet]
)
def test_sampled_moments_match_theory(write, tmp_path):
    cases = EVERY if write in (ecospold_2, spreadsheet) else COMMON
    write(tmp_path, cases)
    database = read(tmp_path)
    sampled = sample(database, "root", samples=8000, inventory=True)
    assert (sampled.failed, sampled.spreads.stated) == (0, 2 * len(cases))
    flows = {row.name.casefold(): row for row in sampled.inventory}
    centred = sample(database, "root", samples=8000, inventory=True, preserve_mean=True)
    centred_flows = {row.name.casefold(): row for row in centred.inventory}
    for case in cases:
        law, to_kg = LAWS[case.kind], case.sign / 1000
        for name in (case.gas, case.tracer):
            assert (flows[name].static, flows[name].unit) == (pytest.approx(2 * to_kg), "kg")
            assert_follows(flows[name], law, 8000, to_kg)
            assert_follows(centred_flows[name], law, 8000, to_kg * 2 / law.mean())


def simapro_figures(folder):
    root = simapro.process(
        "Emissions to air|a;;g;1000*x|b;;kg;y|c;;kg;2;Undefined;0;0;0;(5,1,1,1,1,1)",
        f"Input parameters|x;2;Lognormal;{GSD2};0;0;No",
        product="root;kg;1;100;not defined;All",
    )
    shared = simapro.listing("Project Input parameters|y;2;Triangle;0;1;5;No")
    (folder / "export.csv").write_bytes(simapro.export(root, shared))
    graded = stats.lognorm(math.hypot(math.log(1.5), math.log(1.05)) / 2, scale=2)
    return {"a": LAWS["lognormal"], "b": LAWS["triangular"], "c": graded}


def ecospold_2_figures(folder):
    rows = (ecospold.makes("it", 1), ecospold.emits("a", 2, formula="x"))
    ecospold.write(folder, [ecospold.process("root", *rows, parameters={"x": 2})])
    file, mark = folder / "0000.spold", "<name>x</name>"
    beta = '<uncertainty><beta minValue="1" mostFrequentValue="2" maxValue="5"/></uncertainty>'
    file.write_text(file.read_text().replace(mark, mark + beta))
    return {"a": LAWS["beta"]}


def ilcd_figures(folder):
    tags = ilcd.tags(minimumValue=1, maximumValue=5, uncertaintyDistributionType="uniform")
    factor = ilcd.factor("gas", 2).replace("</factor>", f"{tags}</factor>")
    root = ilcd.process("root", *(ilcd.exchange(name, "Output", 1) for name in ("it", "gas")))
    flows = (ilcd.flow("it"), ilcd.flow("gas", "Elementary"))
    ilcd.save(folder, *flows, root, ilcd.method("warming", factor))
    return {"warming": LAWS["uniform"]}


@pytest.mark.parametrize("write", [simapro_figures, ecospold_2_figures, ilcd_figures])
def test_parameters_and_factors_of_other_formats(write, tmp_path):
    laws = write(tmp_path)
    sampled = sample(read(tmp_path), "root", inventory=True)
    rows = {row.name: row for row in sampled.inventory} | {
        row.category: row for row in sampled.scores
    }
    for name, law in laws.items():
        assert_follows(rows[name], law)
