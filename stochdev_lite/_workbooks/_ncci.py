"""NCCI's table of CVs, and the 173 development factors of Appendix B."""

from ._sheet import Block, Sheet

ABOUT = (
    "The table of CVs in §2 and the 173 development factors of Appendix B, as live formulas. The "
    "paper prints the recipe for the factors, and not the factors themselves. Its figures that "
    "rest on NCCI's own claims are left out, as are the ten claims of §2 and the provision of §4."
)
SHAPES = {
    "dispersion_cv": (6, 3),
    "probability_steps": (5, 3),
    "variants": (13, 1),
    "extreme_percentiles": (2, 1),
    "discrete_cv": (2, 1),
    "equal_points": (3, 1),
}
LEFT_OUT = ("ten_claims", "large_losses")


def _cv(alpha: str, tau: str) -> str:
    return f"=SQRT(EXP(GAMMALN({alpha})+GAMMALN({alpha}-2/{tau})-2*GAMMALN({alpha}-1/{tau}))-1)"


def shapes(s: Sheet) -> None:
    s.open(
        "The shapes α and τ, and the CV of the development factor",
        "The factor is inverse transformed gamma, so 1 + CV² = Γ(α) Γ(α − 2/τ) ÷ Γ(α − 1/τ)². That "
        "gives the CV from α. To go the other way, the rounds below improve a guess at α.",
    )
    t = s.exhibit("dispersion_cv")
    t.fill("CV", _cv("`α`", "`τ`"), "0.0000", t.results("CV"))
    t.name("alpha", "α", "PP, report 5")
    t.name("tau", "τ", "PP, report 5")
    if not (serious := t.results("α")):
        return
    rounds = s.block(
        "Finding α without Solver",
        "Round",
        range(1, 9),
        [f"{row}\n{part}" for row in serious for part in ("α", "CV")],
        "CV² is nearly proportional to 1 ÷ (α − 2/τ). So each round scales α − 2/τ by the square "
        "of the last round's CV over the target.",
    )
    for row in serious:
        alpha, cv, tau, target = f"{row}\nα", f"{row}\nCV", t.area("τ", row), t.area("CV", row)
        rounds.fill(alpha, f"=2/{tau}+1/({tau}*{target})^2", "0.00000000", rounds.rows[0])
        better = f"=2/{tau}+(`{alpha}@above`-2/{tau})*(`{cv}@above`/{target})^2"
        rounds.fill(alpha, better, "0.00000000", rounds.rows[1:])
        rounds.fill(cv, _cv(f"`{alpha}`", tau), "0.00000000")
        t.fill("α", f"={rounds.area(alpha, rounds.rows[-1])}", rows=row)


def _moments(s: Sheet, own: str) -> None:
    """Add the scale θ that the factors need, and their mean and CV."""
    alpha, tau, mean, both = f"{own}alpha", f"{own}tau", f"{own}mean", f"{own}weight,{own}factor"
    s.step(f"{own}theta", "Scale θ", f"={mean}*EXP(GAMMALN({alpha})-GAMMALN({alpha}-1/{tau}))")
    s.step(f"{own}factor_mean", "Mean of the 173 factors", f"=SUMPRODUCT({both})")
    s.step(f"{own}factor_square", "Their mean square", f"=SUMPRODUCT({both},{own}factor)")
    s.step(f"{own}factor_cv", "Their CV", f"=SQRT({own}factor_square/{own}factor_mean^2-1)")


def _factors(s: Sheet, own: str) -> Block:
    """Lay out Appendix B's recipe, on the names that begin with `own`."""
    columns = ["Step", "p", "Gamma cut", "Partial mean", "Chance", "Slice mean", "Weight", "Factor"]
    t, alpha = s.block("The 173 factors", "i", range(174), columns), f"{own}alpha"
    lower, upper, slices, last = t.rows[1:87], t.rows[87:173], t.rows[1:173], t.rows[173]
    in_run = 'first_i,"<="&`@label`,last_i,">="&`@label`'
    t.fill("Step", f"=SUMIFS(run_step,{in_run})", "0.000000", t.rows[:87])
    t.fill("p", "=SUM(`Step@so far`)", "0.000000", ["0", *lower])
    t.fill("p", f"=1-INDEX({t.area('p', t.rows[:87])},173-`@label`)", "0.000000", upper)
    t.fill("Gamma cut", f"=GAMMA.INV(`p`,{alpha},1)", rows=t.rows[:172])
    partial = f"={alpha}*GAMMA.DIST(`Gamma cut`,{alpha}+1,1,TRUE)"
    t.fill("Partial mean", partial, "0.00000000", t.rows[:172])
    t.fill("Partial mean", f"={alpha}", "0.00000000", "172")
    t.fill("Chance", "=`p`-`p@above`", "0.000000", slices)
    t.fill("Slice mean", "=(`Partial mean`-`Partial mean@above`)/`Chance`", rows=slices)
    t.fill("Weight", "=(1-last_weight)*`Chance`", "0.00000000", slices)
    t.fill("Factor", f"={own}theta/`Slice mean`^(1/{own}tau)", rows=slices)
    t.fill("Weight", "=last_weight", "0.00000000", last)
    so_far = f"SUMPRODUCT({t.area('Weight', slices)},{t.area('Factor', slices)})"
    t.fill("Factor", f"=({own}mean-{so_far})/`Weight`", rows=last)
    for column in ("Weight", "Factor"):
        t.name(own + column.lower(), column, t.rows[1:])
    return t


def factors(s: Sheet) -> None:
    s.open(
        "Appendix B: the 173 development factors",
        "Cut a gamma distribution at 171 probabilities, take the mean of each slice, and turn it "
        "into a factor. One more factor makes the mean exact. α and τ are those of PP at report 5.",
    )
    s.heading("Inputs")
    s.given("mean", "Mean factor", 1)
    s.published(
        "last_weight", "Weight of the last factor", "variants", "weight of the last variant"
    )
    s.heading("Scale and moments")
    _moments(s, "")
    s.letters = 70
    t = s.exhibit("probability_steps", note="The list of factors keeps the paper's length.")
    for name, column in {"run_step": "Step", "first_i": "First i", "last_i": "Last i"}.items():
        t.name(name, column)
    s.beside()
    t = _factors(s, "")
    t.name("cut_p", "p", t.rows[1:172])
    t.name("chance", "Chance", t.rows[1:173])


def figures(s: Sheet) -> None:
    s.open(
        "What the paper says of its factors",
        "Each figure is worked from the two sheets before this one. The target CV, the most points "
        "allowed and the tolerance are only shown: no formula uses them.",
    )
    s.exhibit("discrete_cv").lines({"CV of the variants": "=factor_cv"})
    ends = {"lowest": "=100*MIN(cut_p)", "highest": "=100*MAX(cut_p)"}
    s.exhibit("extreme_percentiles").lines(ends)
    s.exhibit("variants").lines(
        {
            "mirrored probabilities": "=MAX(last_i)-1",
            "probabilities": "=MAX(last_i)+`mirrored probabilities`",
            "finite intervals": '=COUNTIF(cut_p,"<1")',
            "intervals": "=`finite intervals`+1",
            "variants": '=COUNTIF(weight,">0")',
            "widest interval": "=MAX(chance)",
            "scaling of the other weights": "=1-last_weight",
            "sum of the weights": "=SUM(weight)",
            "multiplier that gives the last variant": "=1/last_weight",
            "weight of an extreme variant": "=INDEX(weight,1)",
        }
    )
    s.exhibit("equal_points").lines(
        {
            "one over the smallest factor": "=GAMMA.INV(1-0.5/`points`,alpha,1)^(1/tau)/theta",
            "largest factor": "=theta/GAMMA.INV(0.5/`points`,alpha,1)^(1/tau)",
        }
    )


def your_own(s: Sheet) -> None:
    s.open(
        "An excess ratio from your own claims",
        "Type or paste closed and open claims over the made-up ones to the right. Each open claim "
        "is spread over 173 factors. The paper's floor of $1 a claim is not applied.",
    )
    s.heading("Inputs")
    s.given("limit", "Limit", 250_000, "#,##0")
    s.given("your_mean", "Mean factor for open claims", 1.2)
    s.given("your_alpha", "α", 8.7775)
    s.given("your_tau", "τ", 0.8)
    s.heading("The factors")
    _moments(s, "your_")
    s.heading("Results")
    s.step("ultimate", "Ultimate loss", "=SUM(closed_claim)+your_mean*SUM(open_claim)", "#,##0")
    s.step("excess", "Loss above the limit", "=SUM(closed_excess,open_excess)", "#,##0")
    s.step("excess_ratio", "Excess ratio", "=excess/ultimate")
    s.step("plain_ratio", "The same with no dispersion", "=SUM(closed_excess,flat_excess)/ultimate")
    s.beside()
    above = "(`Open`*your_factor>limit)*your_weight"
    steps = {
        "Chance above": (f"SUMPRODUCT({above})", "0.0000"),
        "Loss if above": (f"`Open`*SUMPRODUCT({above}*your_factor)", "#,##0"),
        "Open excess": ("`Loss if above`-limit*`Chance above`", "#,##0"),
        "Flat excess": ("MAX(`Open`*your_mean-limit,0)", "#,##0"),
    }
    t = s.block("Claims", "Row", range(1, 1001), ["Closed", "Closed excess", "Open", *steps])
    t.enter("Closed", [4_000, 18_000, 35_000, 90_000, 310_000], "#,##0")
    t.enter("Open", [25_000, 80_000, 150_000, 200_000, 420_000], "#,##0")
    t.each("Closed", {"Closed excess": ("MAX(`Closed`-limit,0)", "#,##0")})
    t.each("Open", steps)
    for column in ("Closed", "Open"):
        t.name(f"{column.lower()}_claim", column)
    for column in ("Closed excess", "Open excess", "Flat excess"):
        t.name(column.lower().replace(" ", "_"), column)
    s.beside()
    _factors(s, "your_")
    s.checks(
        {
            "α × τ is above 1, for a mean": "your_alpha*your_tau>1",
            "Nothing is negative": "MIN(limit,your_mean,your_tau,closed_claim,open_claim)>=0",
            "Closed claims are numbers, and fit": t.clean("Closed"),
            "Open claims are numbers, and fit": t.clean("Open"),
        }
    )


SHEETS = {"CV table": shapes, "Factors": factors, "Figures": figures, "Try your own": your_own}
