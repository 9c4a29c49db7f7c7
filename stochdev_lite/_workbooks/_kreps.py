"""Kreps's Table 1 and Appendix A by the closed form, and his Appendix B."""

from ._cells import Skip
from ._sheet import Block, Sheet

ABOUT = (
    "Table 1 and Appendices A and B, as live formulas. The paper simulates its effective deviate. "
    "Here it has its closed form: Student's t with n + θ − 2 degrees of freedom, times the square "
    "root of (n + 1) ÷ (n + θ − 2). The reserves of Table 2, §4 and the abstract need a "
    "simulation, and are left out. So are the variance of §2 and the count of draws in §3."
)
SHAPES = {
    "table_1": (15, 8),
    "section_3": (5, 1),
    "appendix_a": (168, 10),
    "appendix_b_paid": (11, 10),
    "appendix_b_log_factors": (9, 9),
    "appendix_b_estimates": (9, 2),
}
LEFT_OUT = ("section_2", "section_3_draws", "table_2", "section_4", "abstract")
SIZES = ["3", "4", "5", "6", "7", "8", "10", "12", "20"]
ANY_SIZE = "[>=1000]#,##0;0.0000"


def closed_form(s: Sheet) -> None:
    s.open(
        "The effective deviate as Student's t",
        "The deviate's quantile is the scale times that of Student's t. The prior of σ is "
        "proportional to σ to the power −θ, and the paper's tables take θ = 0.",
    )
    s.heading("Input")
    s.given("theta", "θ, a whole number", 0)
    t = s.block("For each sample size", "n", SIZES, ["Freedom", "Scale"])
    t.fill("Freedom", "=`@label`+theta-2", "0")
    t.fill("Scale", "=SQRT((`@label`+1)/`Freedom`)")
    for n in SIZES:
        t.name(f"freedom_{n}", "Freedom", n)
        t.name(f"scale_{n}", "Scale", n)


def _deviates(s: Sheet, table: str, left_out: tuple[str, ...] = ()) -> Block:
    t = s.exhibit(table)
    s.frozen = t.top, 1
    levels = [row for row in t.rows if row not in left_out]
    for n in set(SIZES) & set(t.columns):
        t.fill(n, f"=scale_{n}*T.INV(`@label`,freedom_{n})", "#,##0.0000", levels)
    t.fill("Infinite", "=NORM.S.INV(`@label`)", "0.0000", levels)
    t.leave(None, left_out)
    return t


def key_levels(s: Sheet) -> None:
    s.open(
        "Table 1: the effective deviate",
        "From a sample of n, the next value is μ₀ + σ₀ × the deviate. The paper simulated every "
        "column but the last, so small differences are its sampling error.",
    )
    t = _deviates(s, "table_1")
    quoted = {"n infinite": "Infinite", "n infinite, quoted again": "Infinite"}
    quoted |= {f"n = {n}": n for n in "853"}
    s.exhibit("section_3").lines({row: f"={t.area(n, '99.9%')}" for row, n in quoted.items()})


def all_levels(s: Sheet) -> None:
    s.open(
        "Appendix A: the effective deviate in full",
        "The 100% row holds the paper's largest draws. Only the book checks it.",
    )
    _deviates(s, "appendix_a", ("100%",))


def estimates(s: Sheet) -> None:
    s.open(
        "Appendix B: from paid losses to μ₀ and σ₀",
        "Take the logarithm of each age-to-age factor. At each age, μ₀ is the mean of the last "
        "five and σ₀ their standard deviation, with n and not n − 1 as its divisor.",
    )
    paid, logs = s.exhibit("appendix_b_paid"), s.exhibit("appendix_b_log_factors")
    t = s.exhibit("appendix_b_estimates", ["Factors used", "μ₀", "σ₀"])
    for at, (age, period) in enumerate(zip(logs.columns, t.rows, strict=True)):
        if not age.startswith(f"{at + 1}-") or not period.startswith(f"{at + 1} "):
            raise Skip(f"Appendix B has {age!r} and {period!r} in the place of age {at + 1}")
        for year in logs.results(age):
            before, after = (paid.area(months, year) for months in paid.columns[at : at + 2])
            logs.fill(age, f"=LN({after}/{before})".replace("$", ""), "0.00000000", year)
        recent = logs.area(age, logs.results(age)[-5:])
        t.fill("Factors used", f"=COUNT({recent})", "0", period)
        t.fill("μ₀", f"=AVERAGE({recent})", "0.0000000", period)
        if period in t.results("σ₀"):
            t.fill("σ₀", f"=STDEV.P({recent})", "0.0000000", period)


def your_own(s: Sheet) -> None:
    s.open(
        "A predictive quantile from your own sample",
        "Type or paste a sample over the made-up one to the right. The plug-in quantile takes μ₀ "
        "and σ₀ as known. The exact one allows for their error. θ = 0 is the paper's prior, and θ "
        "= 1 gives the classical prediction interval.",
    )
    s.heading("Inputs")
    s.given("lognormal", "1 for lognormal, 0 for normal", 1)
    s.given("your_theta", "θ, a whole number", 0)
    s.given("level", "Probability", 0.99, "0.0###%")
    s.heading("Estimates")
    s.step("size", "Sample size n", "=COUNT(fitted)", "0")
    s.step("mu_0", "μ₀", "=AVERAGE(fitted)", ANY_SIZE)
    s.step("sigma_0", "σ₀, with divisor n", "=STDEV.P(fitted)", ANY_SIZE)
    s.step("freedom", "Degrees of freedom", "=size+your_theta-2", "0")
    s.step("scale", "Scale", "=SQRT((size+1)/freedom)")
    deviates = {"plug_in": "=NORM.S.INV(level)", "exact": "=scale*T.INV(level,freedom)"}
    for name, deviate in deviates.items():
        s.heading(name.replace("_", "-").capitalize())
        s.step(f"{name}_deviate", "Deviate", deviate)
        s.step(f"{name}_point", "μ₀ + σ₀ × deviate", f"=mu_0+sigma_0*{name}_deviate", ANY_SIZE)
        s.step(name, "Quantile", f"=IF(lognormal=1,EXP({name}_point),{name}_point)", ANY_SIZE)
    s.beside()
    t = s.block("Sample", "Row", range(1, 1001), ["Value", "As fitted"])
    t.enter("Value", [12_000, 30_000, 45_000, 80_000, 210_000])
    t.each("Value", {"As fitted": ("IF(lognormal=1,LN(`Value`),`Value`)", ANY_SIZE)})
    t.name("sample", "Value")
    t.name("fitted", "As fitted")
    s.checks(
        {
            "The family is 1 or 0": "OR(lognormal=1,lognormal=0)",
            "θ is whole, as T.INV needs": "your_theta=INT(your_theta)",
            "n + θ is at least 3": "freedom>=1",
            "A lognormal sample is positive": "OR(lognormal=0,MIN(sample)>0)",
            "The values are not all the same": "MAX(sample)>MIN(sample)",
            "The values are numbers, and fit": t.clean("Value"),
        }
    )


SHEETS = {
    "Closed form": closed_form,
    "Table 1": key_levels,
    "Appendix A": all_levels,
    "Appendix B": estimates,
    "Try your own": your_own,
}
