"""Homer and Li's Tables 1 to 13."""

from ._cells import Skip
from ._sheet import Block, Sheet

ABOUT = (
    "Tables 1 to 13 and the equations that are worked from them, as live formulas. Table 2 holds "
    "no numbers. The random draws of Tables 10 and 12 are taken as printed: nothing is simulated."
)
SHAPES = {
    "table_1": (4, 3),
    "eq_3_4": (2, 1),
    "table_3": (3, 5),
    "eq_7_8": (2, 1),
    "table_4": (3, 4),
    "table_5": (4, 1),
    "table_6": (3, 3),
    "table_7": (4, 1),
    "table_8": (3, 3),
    "eq_16_19": (8, 1),
    "table_9": (3, 4),
    "table_10": (5, 7),
    "table_11": (3, 9),
    "table_12": (5, 4),
    "table_13": (4, 3),
}
LEFT_OUT = ()


def _ascending(t: Block, column: str, values: str) -> None:
    """List the distinct values, from the least."""
    t.fill(column, f"=MIN({values})", "0", t.rows[0])
    t.fill(column, f'=MINIFS({values},{values},">"&`{column}@above`)', "0", t.rows[1:])


def _curve(t: Block, chance: str, annual: str) -> None:
    _ascending(t, "PML", annual)
    t.fill(chance, f'=COUNTIF({annual},">"&`PML`)/years', "0%")
    t.fill("Return Period", f'=IF(`{chance}`=0,"∞",1/`{chance}`)', "0.00")


def year_tables(s: Sheet) -> None:
    s.open(
        "Tables 1 and 4 to 8: from a year event loss table to the OEP and the AEP",
        "The OEP is the chance that a year's largest event exceeds a loss, and the AEP the chance "
        "that its total does. Each curve has a row for each distinct value in the paper's example. "
        "For other data, use the last sheet.",
    )
    s.heading("Input")
    s.given("years", "Years simulated", 4)
    t = s.exhibit("table_1")
    t.name("event_year", "Year")
    t.name("event_loss", "Loss")

    t = s.exhibit("table_5")
    t.fill("Largest Event", "=MAXIFS(event_loss,event_year,`@label`)")
    t.name("largest", "Largest Event")
    t = s.exhibit("table_6")
    _curve(t, "OEP", "largest")
    t.name("air_pml", "PML")
    t.name("air_oep", "OEP")

    t = s.exhibit("table_7", ["Events", "Total Losses"])
    t.fill("Events", "=COUNTIF(event_year,`@label`)", "0")
    t.fill("Total Losses", "=SUMIF(event_year,`@label`,event_loss)")
    t.name("events", "Events")
    t.name("total", "Total Losses")
    _curve(s.exhibit("table_8"), "AEP", "total")
    s.exhibit("eq_3_4").lines(
        {"mean": "=SUM(total)/years", "standard deviation": "=SQRT(SUMSQ(total)/years-`mean`^2)"}
    )

    t = s.exhibit("table_4")
    _ascending(t, "x", "event_loss")
    t.fill("Pr(X = x)", "=COUNTIF(event_loss,`x`)/COUNT(event_loss)")
    _ascending(t, "n", "events")
    t.fill("Pr(N = n)", "=COUNTIF(events,`n`)/years")
    t.name("size", "x")
    t.name("size_chance", "Pr(X = x)")
    t.name("number", "n")
    t.name("number_chance", "Pr(N = n)")


def conversion(s: Sheet) -> None:
    s.open(
        "Table 9: from the OEP back to a severity",
        "1 − O(x) is the count's generating function at F(x). With at most two events a year that "
        "is a quadratic in F, and its root is the severity.",
    )
    constant, linear, square = (
        f"eq. 16, {term}" for term in ("constant", "coefficient of t", "coefficient of t²")
    )
    a, b = "eq. 18, coefficient of F²", "eq. 18, coefficient of F"
    c = "eq. 19, constant of the quadratic"
    t = s.exhibit("eq_16_19")
    t.lines(
        {
            constant: "=SUMIF(number,0,number_chance)",
            linear: "=SUMIF(number,1,number_chance)",
            square: "=SUMIF(number,2,number_chance)",
            "eq. 17, O(100)": '=COUNTIF(largest,">100")/years',
            a: f"=-`{square}`",
            b: f"=-`{linear}`",
            c: f"=1-`{constant}`-`eq. 17, O(100)`",
            "eq. 19, F(100)": f"=(-`{b}`-SQRT(`{b}`^2-4*`{a}`*`{c}`))/(2*`{a}`)",
        }
    )
    for name, row in {"no_event": constant, "quad_a": a, "quad_b": b}.items():
        t.name(name, rows=row)

    t = s.exhibit("table_9", ["x", "O(x)", "Constant", "Inverted F(x)", "Table 4 F(x)"])
    t.fill("x", "=INDEX(air_pml,`@label`)")
    t.fill("O(x)", "=INDEX(air_oep,`@label`)")
    t.fill("Constant", "=1-no_event-`O(x)`", "0.00")
    t.fill("Inverted F(x)", "=(-quad_b-SQRT(quad_b^2-4*quad_a*`Constant`))/(2*quad_a)")
    t.fill("Table 4 F(x)", '=SUMIF(size,"<="&`x`,size_chance)')


def event_tables(s: Sheet) -> None:
    s.open(
        "Tables 3 and 10: an event loss table, and years simulated from it",
        "A uniform draw chooses an event in proportion to its rate, and a beta distribution scaled "
        "to the exposure gives its loss. Where a and b are negative, no beta fits the event.",
    )
    given = ["Rate", "Mean", "Sdi", "Sdc", "Exposure"]
    t = s.exhibit("table_3", [*given, "SD", "Mean square", "Cumulative share"])
    t.fill("SD", "=`Sdi`+`Sdc`", "#,##0")
    t.fill("Mean square", "=`SD`^2+`Mean`^2", "#,##0")
    t.fill("Cumulative share", "=SUM(`Rate@so far`)/SUM(`Rate@all`)")
    names = {"rate": "Rate", "mean": "Mean", "sd": "SD", "exposure": "Exposure"}
    for name, column in (names | {"square": "Mean square", "share": "Cumulative share"}).items():
        t.name(f"elt_{name}", column)
    s.exhibit("eq_7_8").lines(
        {
            "mean": "=SUMPRODUCT(elt_rate,elt_mean)",
            "standard deviation": "=SQRT(SUMPRODUCT(elt_rate,elt_square))",
        }
    )

    t = s.exhibit(
        "table_10", ["Trial", "N", "U", "R", "Mean ÷ SD", "Mean ÷ exposure", "a", "b", "X"]
    )
    drawn = t.results("R")
    t.fill("R", '=1+COUNTIF(elt_share,"<"&`U`)', rows=drawn)
    t.fill("Mean ÷ SD", "=INDEX(elt_mean,`R`)/INDEX(elt_sd,`R`)", rows=drawn)
    t.fill("Mean ÷ exposure", "=INDEX(elt_mean,`R`)/INDEX(elt_exposure,`R`)", rows=drawn)
    t.fill("a", "=`Mean ÷ SD`^2*(1-`Mean ÷ exposure`)-`Mean ÷ exposure`", rows=drawn)
    t.fill("b", "=`a`*(1/`Mean ÷ exposure`-1)", rows=drawn)
    t.name("rms_year", "Trial")
    t.name("rms_loss", "X")


def sub_categories(s: Sheet) -> None:
    s.open(
        "Table 11: adding up the lines of business",
        "Means, exposures and correlated deviations add. Independent deviations add in squares.",
    )
    parts = s.exhibit("table_11")
    t = s.block("Equations 38 to 41", "Event ID", parts.rows, ["Mean", "Sdi", "Sdc", "Exposure"])
    for row in t.rows:
        for column in t.columns:
            both = ",".join(parts.area(f"{line} {column}", row) for line in ("PL", "CL"))
            formula = f"=SQRT(SUMSQ({both}))" if column == "Sdi" else f"=SUM({both})"
            t.fill(column, formula.replace("$", ""), "#,##0", row)
    s.note("The paper says that these are the figures of Table 3. Compare the exposure of event 1.")


def _read_curve(s: Sheet, model: str, periods: list[str]) -> Block:
    """Read a model's PML at each return period, on a straight line in probability."""
    name = model.lower()
    steps = ["Years above", "Chance", "Point", "Next point", "Share of the way"]
    t = s.block(
        f"The {model} curve at each return period", "Return period", periods, [*steps, "PML"]
    )
    oep, pml = (f"INDEX({name}_{part},`Point`)" for part in ("oep", "pml"))
    next_oep, next_pml = (f"INDEX({name}_{part},`Next point`)" for part in ("oep", "pml"))
    t.fill("Years above", "=IF(ISNUMBER(`@label`),ROUND(years/`@label`,0),0)", "0")
    t.fill("Chance", "=`Years above`/years", "0%")
    t.fill("Point", f"=MATCH(`Chance`,{name}_oep,-1)", "0")
    t.fill("Next point", f"=MIN(`Point`+1,ROWS({name}_oep))", "0")
    t.fill("Share of the way", f"=IF({oep}=`Chance`,0,({oep}-`Chance`)/({oep}-{next_oep}))", "0%")
    t.fill("PML", f"={pml}+`Share of the way`*({next_pml}-{pml})", "0")
    return t


def blended_years(s: Sheet) -> None:
    s.open(
        "Table 12: blending two models year by year",
        "A uniform draw takes each year from one model or the other. AIR is Table 1, and RMS is "
        "Table 10.",
    )
    # A copy from release 0.1.0 lists a year's losses as drawn, and has this line among its errata.
    if any(("3", "Loss") in entry.pins("table_12") for entry in s.errata):
        raise Skip("table_12 does not list a year's losses from the smallest")
    s.heading("Input")
    s.given("rms_chance", "Chance of RMS", 0.5, "0%")
    columns = ["Trial", "Model Uniform", "Model", "Event Count", "Rank", "AIR loss", "RMS loss"]
    t = s.exhibit("table_12", [*columns, "Loss"], "The lines are those of the paper's draws.")
    t.fill("Model", '=IF(SUMIF(`Trial@all`,`Trial`,`Model Uniform@all`)<rms_chance,"RMS","AIR")')
    t.fill(
        "Event Count",
        '=IF(`Model`="RMS",COUNTIFS(rms_year,`Trial`,rms_loss,">0"),COUNTIF(event_year,`Trial`))',
        rows=t.results("Event Count"),
    )
    t.fill("Rank", "=COUNTIF(`Trial@so far`,`Trial`)", "0")
    for column, table in (("AIR loss", "event"), ("RMS loss", "rms")):
        least, most = (f"{end}IFS({table}_loss,{table}_year,`Trial`)" for end in ("MIN", "MAX"))
        t.fill(column, f"=IF(`Rank`=1,{least},{most})", "0")
    t.fill("Loss", '=IF(`Model`="RMS",`RMS loss`,`AIR loss`)', "0")


def blended_curves(s: Sheet) -> None:
    s.open(
        "Table 13: blending two models' PMLs",
        "Read each model's loss at a return period, and average them. AIR's curve is Table 6, "
        "and RMS's comes from the years of Table 10.",
    )
    s.heading("Input")
    s.given("weight", "Weight of RMS", 0.5, "0%")
    t = s.block("The largest event of each RMS year", "Year", range(1, 5), ["Largest"])
    t.fill("Largest", "=MAXIFS(rms_loss,rms_year,`@label`)", "0")
    t.name("rms_largest", "Largest")
    t = s.block("The RMS curve", "Point", range(1, 5), ["PML", "OEP", "Return Period"])
    _curve(t, "OEP", "rms_largest")
    t.name("rms_pml", "PML")
    t.name("rms_oep", "OEP")
    air, rms = (_read_curve(s, model, s.table("table_13").rows) for model in ("AIR", "RMS"))
    t = s.exhibit("table_13")
    t.copy("AIR PML", air, "PML")
    t.copy("RMS PML", rms, "PML")
    t.fill("50/50 PML", "=weight*`RMS PML`+(1-weight)*`AIR PML`")


def your_own(s: Sheet) -> None:
    s.open(
        "The OEP, the AEP and a blend, from your own year loss tables",
        "Paste the year and the loss of each event over the made-up lists to the right, as values. "
        "Number the years from 1, and count those with no event too. With one model only, give "
        "model A a weight of 100%.",
    )
    s.heading("Inputs")
    s.given("your_years", "Years simulated, up to 1,000", 10)
    s.given("your_weight", "Weight of model A", 0.5, "0%")
    s.heading("Average annual loss")
    s.step("aal_a", "Model A", "=SUM(loss_a)/your_years", "#,##0.00")
    s.step("aal_b", "Model B", "=SUM(loss_b)/your_years", "#,##0.00")
    s.step("aal_blend", "Blend", "=your_weight*aal_a+(1-your_weight)*aal_b", "#,##0.00")
    blend, models = "your_weight*`A`+(1-your_weight)*`B`", ["A", "B", "Blend"]
    for curve, annual in (("OEP", "largest"), ("AEP", "total")):
        title = f"{curve}: the chance of exceeding a loss, blended as in equation 43"
        t = s.block(title, "Row", range(1, 4), ["Loss", *models])
        t.enter("Loss", [100, 300, 600], "#,##0")
        for model in "AB":
            above = f'COUNTIF({annual}_{model.lower()},">"&`Loss`)'
            t.each("Loss", {model: (f"{above}/your_years", "0.0%")})
        t.each("Loss", {"Blend": (blend, "0.0%")})
        t.name(f"your_{curve.lower()}", models)

        title = f"{curve}: the PML at a return period, blended as in equation 44"
        t = s.block(title, "Row", range(1, 4), ["Period", "Rank", *models])
        t.enter("Period", [2, 5, 10])
        rank = "INT(your_years/`Period`)+1"
        t.fill("Rank", f'=IF(AND(`Period`>1,`Period`<=your_years),{rank},"out of range")', "0")
        for model in "AB":
            ranked = f"LARGE({annual}_{model.lower()},`Rank`)"
            t.fill(model, f'=IF(ISNUMBER(`Rank`),{ranked},"")', "#,##0")
        t.fill("Blend", f'=IF(ISNUMBER(`Rank`),{blend},"")', "#,##0")
        t.name(f"your_{curve.lower()}_pml", models)
    lists = {
        "a": ([1, 3, 3, 4, 6, 7, 7, 7, 10], [100, 500, 300, 100, 250, 80, 640, 120, 900]),
        "b": ([1, 2, 2, 5, 6, 8, 8, 9], [200, 150, 420, 60, 700, 330, 310, 180]),
    }
    s.beside()
    t = s.block("Events", "Row", range(1, 2001), ["Year A", "Loss A", "Year B", "Loss B"])
    for model, (year, loss) in lists.items():
        t.enter(f"Year {model.upper()}", year)
        t.enter(f"Loss {model.upper()}", loss, "#,##0")
        t.name(f"year_{model}", f"Year {model.upper()}")
        t.name(f"loss_{model}", f"Loss {model.upper()}")
    fits = t.clean()
    s.beside()
    t = s.block("Years", "Year", range(1, 1001), ["Largest A", "Total A", "Largest B", "Total B"])
    for column in t.columns:
        kind, model = column.lower().split()
        found = f"{'MAX' if kind == 'largest' else 'SUM'}IFS(loss_{model},year_{model},`@label`)"
        t.fill(column, f'=IF(`@label`>your_years,"",{found})', "#,##0")
        t.name(f"{kind}_{model}", column)
    s.checks(
        {
            "Every loss is in a year counted": "ABS(SUM(total_a,total_b)-SUM(loss_a,loss_b))<0.01",
            "The years are 1 to 1,000": "AND(your_years>=1,your_years<=1000)",
            "The weight is 0% to 100%": "AND(your_weight>=0,your_weight<=1)",
            "No loss is negative": "MIN(loss_a,loss_b)>=0",
            "The lists are numbers, and fit": fits,
        }
    )


SHEETS = {
    "Tables 1, 4-8": year_tables,
    "Table 9": conversion,
    "Tables 3, 10": event_tables,
    "Table 11": sub_categories,
    "Table 12": blended_years,
    "Table 13": blended_curves,
    "Try your own": your_own,
}
