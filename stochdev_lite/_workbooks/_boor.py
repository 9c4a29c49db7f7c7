"""Boor's Appendices A to D."""

from ._sheet import Block, Sheet

ABOUT = (
    "Appendices A to D, as live formulas. X is a claim's size at an early age, Y its ultimate size "
    "and R = Y ÷ X the factor. U, W and Z are their logarithms. Nothing is searched for: Appendix "
    "D starts from the printed Pareto parameters. The allowance of §5 is left out."
)
SHAPES = {
    "table_1": (5, 5),
    "table_2": (5, 5),
    "eq_42_43": (2, 5),
    "eq_44": (5, 5),
    "eq_46_47": (13, 5),
    "eq_48": (4, 5),
    "eq_49": (4, 4),
    "eq_50": (1, 4),
    "table_3": (12, 5),
    "text_a": (6, 1),
    "table_4": (3, 4),
    "table_4_fit": (8, 1),
    "table_4_excess": (4, 3),
    "eq_51_52": (8, 2),
    "eq_53": (8, 5),
    "text_c_inputs": (4, 5),
    "eq_54": (5, 5),
    "table_5": (25, 3),
    "text_c": (11, 1),
    "table_6": (16, 1),
    "table_7": (20, 1),
    "table_8": (20, 3),
    "text_c_corrected": (4, 1),
    "table_9_parameters": (2, 1),
    "table_9_matrix": (5, 4),
    "table_9": (6, 5),
}
LEFT_OUT = ("text_5",)
J = [f"j = {j}" for j in range(4)]
# Entry k, j of the matrix is entry k − j of the vector [U], or 0 where it has none.
SHIFTED = "=SUMIF({index},`@label`-`@heading`,{vector})"


def matrix_method(s: Sheet) -> None:
    s.open(
        "Appendix A: solving for the distribution of the factor",
        "W = U + Z, so the vector [W] is a matrix of shifted copies of [U], times [Z]. There are "
        "more equations than unknowns, and least squares solves them.",
    )
    s.heading("Input")
    s.published("step", "Step of the grid", "text_a", "step")
    for table, log, size in (("table_1", "u", "x"), ("table_2", "w", "y")):
        t, density = s.exhibit(table), f"s_{log.upper()}"
        t.fill(log, "=step*`@label`", "0.0")
        t.fill(size, f"=EXP(`{log}`)")
        t.fill(density, f"=`{size}`*`s_{size.upper()}`")
        t.fill(f"[{log.upper()}]", f"=step*`{density}`")
        t.name(f"{log}_index", "@label")
        t.name(f"{log}_unrounded", f"[{log.upper()}]")
    t = s.exhibit("eq_42_43")
    for log in "uw":
        row = f"[{log.upper()}]"
        t.fill(None, f"=ROUND(SUMIF({log}_index,`@heading`,{log}_unrounded),3)", "0.000", row)
        t.name(f"{log}_vector", rows=row)
    t.name("vector_index", rows="@heading")

    t = s.exhibit("eq_44")
    t.fill(J, SHIFTED.format(index="vector_index", vector="u_vector"), "0.000")
    t.fill("[W]", "=SUMIF(vector_index,`@label`,w_vector)", "0.000")
    t.name("u_matrix", J)
    t.name("w_column", "[W]")
    t = s.exhibit("eq_46_47")
    for part in ("46: transpose, row", "46: [U*], column", "47: transpose, row"):
        t.array("=TRANSPOSE(u_matrix)", "0.000", rows=[f"{part} {j}" for j in range(4)])
    t.array("=TRANSPOSE(w_column)", "0.000", rows="47: [W]")
    t.name("u_transposed", rows=[f"46: transpose, row {j}" for j in range(4)])

    t = s.exhibit("eq_48")
    t.array("=MMULT(u_transposed,u_matrix)", columns=J)
    t.array("=MMULT(u_transposed,w_column)", "0.000000", "Right side")
    t.name("square", J)
    t.name("right_side", "Right side")
    t = s.exhibit("eq_49")
    t.array("=MINVERSE(square)")
    t.name("inverse", J)
    t = s.exhibit("eq_50")
    t.array("=TRANSPOSE(MMULT(inverse,right_side))")
    t.name("z_vector", J)


def _factors(t: Block) -> None:
    t.fill(J, "=INDEX(z_vector,1,`@heading`+1)", rows="[Z]")
    t.fill(J, "=EXP(step*`@heading`)", rows="Factor")


def excess_loss(s: Sheet) -> None:
    s.open(
        "Appendix A: the excess loss of three claims",
        "Develop each claim by every factor, take the excess of each, and weight by [Z]. Burning "
        "cost develops each claim by the mean factor alone.",
    )
    s.heading("Input")
    s.published("retention", "Retention", "text_a", "retention")
    t, average = s.exhibit("table_3"), "Weighted average"
    _factors(t)
    t.name("factor", J, "Factor")
    for n in "123":
        t.fill(J, f"=`Loss {n}`*`Factor`", rows=f"Developed {n}")
        t.fill(J, f"=MAX(`Developed {n}`-retention,0)", rows=f"Excess {n}")
        t.fill(average, f"=SUMPRODUCT(z_vector,{t.area(J, f'Excess {n}')})", rows=f"Excess {n}")
    t.fill(average, "=`Excess 1`+`Excess 2`+`Excess 3`", rows="Total")
    t.name("excess_loss", average, "Total")

    s.heading("Burning cost")
    s.step("mean_factor", "Mean factor", "=SUMPRODUCT(z_vector,factor)")
    burn = s.block("Each claim at the mean factor", "Loss", "123", ["Developed", "Excess"])
    for n in "123":
        burn.fill("Developed", f"={t.area(J[0], f'Loss {n}')}*mean_factor", "$#,##0", n)
    burn.fill("Excess", "=MAX(`Developed`-retention,0)", "$#,##0")
    s.exhibit("text_a").lines(
        {
            "least entry of equation 48": "=MIN(square)",
            "greatest entry of equation 48": "=MAX(square)",
            "burning cost": f"=SUM({burn.area('Excess')})",
            "excess loss": "=excess_loss",
        }
    )


def uniform_fit(s: Sheet) -> None:
    s.open(
        "Appendix A: a uniform distribution for the factor",
        "Turn [Z] into a density for the factor, fit a uniform distribution to it, and integrate "
        "each claim's excess over the factors that take it past the retention.",
    )
    t = s.exhibit("table_4")
    _factors(t)
    t.fill(J, "=`[Z]`/(step*`Factor`)", "0.000000", "s_R")
    t.name("density", rows="s_R")
    t.name("density_at", rows="Factor")
    t = s.exhibit("table_4_fit")
    t.lines(
        {
            "average density": "=AVERAGE(density)",
            "length": "=1/`average density`",
            "centre": "=SUMPRODUCT(density,density_at)/SUM(density)",
            "density used": "=1/`length used`",
            "lowest factor": "=`centre used`-`length used`/2",
            "highest factor": "=`centre used`+`length used`/2",
        }
    )
    for name, row in {
        "height": "density used",
        "lowest": "lowest factor",
        "highest": "highest factor",
    }.items():
        t.name(name, rows=row)
    start, chance, mean = "First factor with an excess", "Its chance", "Mean factor beyond it"
    t = s.exhibit("table_4_excess", ["Loss number", "Loss", start, chance, mean, "Excess"])
    claims = t.results("Loss number")
    t.fill("Loss number", "=COUNT(`Loss@so far`)", rows=claims)
    t.fill(start, "=MIN(MAX(retention/`Loss`,lowest),highest)", rows=claims)
    t.fill(chance, f"=height*(highest-`{start}`)", rows=claims)
    t.fill(mean, f"=(`{start}`+highest)/2", rows=claims)
    t.fill("Excess", f"=`{chance}`*MAX(`Loss`*`{mean}`-retention,0)", rows=claims)
    t.fill("Excess", f"=SUM({t.area('Excess', claims)})", rows="Total")


def overdetermined(s: Sheet) -> None:
    s.open(
        "Appendix B: a system with more equations, and negative indices",
        "A negative index of Z is a factor below 1, so claims may develop downward.",
    )
    t = s.exhibit("eq_51_52")
    for name, column in {"b_index": "@label", "b_early": "[U]", "b_late": "[W]"}.items():
        t.name(name, column)
    t, j = s.exhibit("eq_53"), [f"j = {j}" for j in range(-1, 3)]
    t.fill(j, SHIFTED.format(index="b_index", vector="b_early"), "0.00")
    t.fill("[W]", "=SUMIF(b_index,`@label`,b_late)", "0.000")
    t.name("b_matrix", j)
    t.name("b_column", "[W]")
    _solve(s, "b", j, "The paper stops at equation 53. From here on we solve it.")


def _solve(s: Sheet, name: str, j: list[str], note: str = "") -> None:
    """Solve the normal equations of equation 16."""
    t = s.block("The transpose times the matrix, and times [W]", "", j, [*j, "Right side"], note)
    t.array(f"=MMULT(TRANSPOSE({name}_matrix),{name}_matrix)", "0.00000", j)
    t.array(f"=MMULT(TRANSPOSE({name}_matrix),{name}_column)", "0.00000", "Right side")
    t.name(f"{name}_square", j)
    t.name(f"{name}_right", "Right side")
    t = s.block("The inverse", "", j, j)
    t.array(f"=MINVERSE({name}_square)", "#,##0.0")
    t.name(f"{name}_inverse")
    note = "An inverse loses digits. Solving again for what is left over wins them back."
    t = s.block("The solution", "", j, ["First solution", "Left over", "[Z]"], note)
    t.array(f"=MMULT({name}_inverse,{name}_right)", "0.00000", "First solution")
    t.array(f"={name}_right-MMULT({name}_square,`First solution@all`)", "0.0E+00", "Left over")
    t.array(f"=`First solution@all`+MMULT({name}_inverse,`Left over@all`)", "0.00000", "[Z]")
    t.name(f"{name}_solution", "[Z]")


def normal_problem(s: Sheet) -> None:
    s.open(
        "Appendix C: the matrix method on two normal distributions",
        "U and W are normal, so the true Z is known. Each grid keeps the paper's number of points. "
        "The inverse has very large entries, and so magnifies small errors.",
    )
    t = s.exhibit("text_c_inputs")
    for log in "UW":
        for name, column in {"mean": "Mean", "variance": "Variance"}.items():
            t.name(f"{log.lower()}_{name}", column, log)
    for log in "UWZ":
        t.name(f"{log.lower()}_first", "First point", log)
    t.name("gap", "Step", "Z")
    t.name("first_kept", "First point", "Z, as kept")
    t.name("last_kept", "Last point", "Z, as kept")
    s.note("The formulas use the step of Z for all three grids, and not the grids' last points.")
    s.heading("Parameters")
    s.step("u_sd", "Standard deviation of U", "=SQRT(u_variance)", "0.00")
    s.step("w_sd", "That of W, rounded", "=ROUND(SQRT(w_variance),2)", "0.00")
    s.step("shift", "Steps from U + Z to W", "=ROUND((w_first-u_first-z_first)/gap,0)", "0")

    j = [f"j = {j}" for j in range(25)]
    early = s.block("The vector [U]", "i", range(37), ["u", "[U]"])
    t = s.block("The vector [W], and the matrix [U*]", "k", range(45), ["w", "[W]", *j])
    for log, block in {"u": early, "w": t}.items():
        block.fill(log, f"={log}_first+gap*`@label`", "0.0")
        density = f"NORM.DIST(`{log}`,{log}_mean,{log}_sd,FALSE)"
        block.fill(f"[{log.upper()}]", f"=gap*{density}", "0.00000")
    early.name("c_index", "@label")
    early.name("c_early", "[U]")
    t.fill(j, "=SUMIF(c_index,`@label`-`@heading`+shift,c_early)", "0.00000")
    t.name("c_matrix", j)
    t.name("c_column", "[W]")
    _solve(s, "c", j)


def _against_truth(t: Block) -> None:
    t.fill("True", "=ROUND(gap*NORM.DIST(`@label`,z_mean,z_sd,FALSE),5)")
    t.fill("Error", "=`Estimated`/`True`-1")


def corrections(s: Sheet) -> None:
    s.open(
        "Appendix C: correcting the solution",
        "Keep the points that look sound, rescale them, move them to the right mean, and stretch "
        "them to the right variance. The paper rounds as it goes, and so do the formulas.",
    )
    s.exhibit("eq_54").fill(None, "=INDEX(c_solution,1+ROUND((`@label`+`@heading`-z_first)/gap,0))")
    t = s.exhibit("table_5")
    t.fill("Estimated", "=ROUND(INDEX(c_solution,1+ROUND((`@label`-z_first)/gap,0)),5)")
    _against_truth(t)
    work = s.block(
        "Keeping, rescaling and moving", "z", t.rows, ["Estimated", "Kept", "Rescaled", "Moved"]
    )
    work.copy("Estimated", t, "Estimated", "0.00000")
    work.fill("Kept", "=IF(AND(`@label`>=first_kept,`@label`<=last_kept),`Estimated`,0)", "0.00000")
    work.fill("Rescaled", "=`Kept`/SUM(`Kept@all`)", "0.00000")
    work.fill("Moved", "=share_left*`Rescaled`", "0.00000", work.rows[0])
    moved = "=share_left*`Rescaled`+share_moved*`Rescaled@above`"
    work.fill("Moved", moved, "0.00000", work.rows[1:])
    for column in ("@label", "Kept", "Rescaled", "Moved"):
        work.name("z_grid" if column == "@label" else column.lower(), column)

    t, mean = s.exhibit("text_c"), "`mean of the kept points`"
    t.lines(
        {
            "sum of the kept points": "=SUM(kept)",
            "true mean": "=w_mean-u_mean",
            "true variance": "=w_variance-u_variance",
            "mean of the kept points": "=SUMPRODUCT(rescaled,z_grid)",
            "variance of the kept points": f"=SUMPRODUCT(rescaled,z_grid,z_grid)-{mean}^2",
            "move": f"=ROUND(`true mean`-{mean},2)",
            "share moved": "=`move`/gap",
            "share left": "=1-`share moved`",
            "true standard deviation": "=SQRT(`true variance`)",
            "standard deviation of the kept points": "=SQRT(`variance of the kept points`)",
        }
    )
    t.name("z_mean", rows="true mean")
    t.name("z_sd", rows="true standard deviation")
    for row in ("share moved", "share left", "stretch"):
        t.name(row.replace(" ", "_"), rows=row)
    _stretch(s)


def _stretch(s: Sheet) -> None:
    t = s.exhibit("table_6", ["Probability", "Rounded", "Stretched z"])
    t.fill("Probability", "=SUMIF(z_grid,`@label`,moved)", "0.0000000")
    t.fill("Rounded", "=ROUND(`Probability`,5)", "0.00000")
    # The inner ROUND makes a half go up whatever its last bits are.
    t.fill("Stretched z", "=ROUND(ROUND(z_mean+stretch*(`@label`-z_mean),10),2)", "0.00")
    t.name("knot", "Stretched z")
    t.name("knot_height", "Rounded")

    steps = ["Point before", "Share of the way", "Height before", "Height after", "Height"]
    grid = [f"{tenths / 10:.1f}" for tenths in range(14, 35)]
    line = s.block("Straight lines between the stretched points", "z", grid, [*steps, "Rounded"])
    before, after = "INDEX(knot,`Point before`)", "INDEX(knot,`Point before`+1)"
    line.fill("Point before", '=MIN(MAX(COUNTIF(knot,"<="&`@label`),1),ROWS(knot)-1)', "0")
    line.fill("Share of the way", f"=(`@label`-{before})/({after}-{before})", "0%")
    line.fill("Height before", "=INDEX(knot_height,`Point before`)", "0.00000")
    line.fill("Height after", "=INDEX(knot_height,`Point before`+1)", "0.00000")
    rise = "`Share of the way`*(`Height after`-`Height before`)"
    line.fill("Height", f"=`Height before`+{rise}", "0.0000000")
    line.fill("Rounded", "=ROUND(ROUND(`Height`,10),5)", "0.00000")
    line.name("line_grid", "@label")
    line.name("line_height", "Rounded")

    t = s.exhibit("table_7")
    t.fill("Probability", "=SUMIF(line_grid,`@label`,line_height)/SUM(line_height)", "0.0000000")
    t.name("final_grid", "@label")
    t.name("final", "Probability")
    t = s.exhibit("table_8")
    t.fill("Estimated", "=ROUND(SUMIF(final_grid,`@label`,final),5)")
    _against_truth(t)
    s.exhibit("text_c_corrected").lines(
        {
            "points before": '=COUNTIF(moved,">0")',
            "points after": "=COUNT(final)",
            "mean": "=SUMPRODUCT(final,final_grid)/SUM(final)",
            "variance": "=SUMPRODUCT(final,final_grid,final_grid)/SUM(final)-`mean`^2",
        }
    )


def pareto_fit(s: Sheet) -> None:
    s.open(
        "Appendix D: fitting a Pareto distribution through the matrix",
        "The author varied the scale and the shape by hand, to lower the weighted sum of squared "
        "errors. The sheet starts from his choice: try to do better.",
    )
    t = s.exhibit("table_9_parameters")
    t.name("scale", rows="scale")
    t.name("shape", rows="shape")
    t = s.exhibit("table_9_matrix")
    t.fill(J, SHIFTED.format(index="vector_index", vector="u_vector"), "0.00")

    t = s.block("The matrix as printed, with which the paper goes on", "k", t.rows, ["[U]", *J])
    t.enter("[U]", [s.number("table_9_matrix", k, J[0]).value for k in t.rows], "0.00")
    t.fill(J, SHIFTED.format(index=t.area("@label"), vector="`[U]@all`"), "0.00")
    t.name("d_matrix", J)
    t, product = s.exhibit("table_9"), "[U*] × [Z]"
    j, k = t.results("[Z]"), t.results("[W]")
    t.fill("[Z]", "=shape*scale^shape/(`@label`+1+scale)^(shape+1)", rows=j)
    t.name("pareto", "[Z]", j)
    t.array("=MMULT(d_matrix,pareto)", columns=product, rows=k)
    t.fill("[W]", "=SUMIF(vector_index,`@label`,w_vector)", "0.000", k)
    t.fill("Squared error", f"=(`{product}`-`[W]`)^2", "0.000000", k)
    both = f"{t.area('Squared error', k)},{t.area('Weight', k)}"
    t.fill("Squared error", f"=SUMPRODUCT({both})", rows="Weighted sum")


def your_own(s: Sheet) -> None:
    s.open(
        "Mahler's sum on your own claims",
        "Type or paste the factors with their chances, and the undeveloped claims, over the "
        "example to the right. A claim's expected excess is its loss from the factors that take it "
        "past the retention, less the retention times the chance of those factors.",
    )
    s.heading("Input")
    s.given("your_retention", "Retention", 100_000, "#,##0")
    s.heading("Results")
    s.step("your_mean", "Mean factor", "=SUMPRODUCT(your_chance,your_factor)")
    s.step("mahler", "Excess by Mahler's sum", "=SUM(each_excess)", "#,##0")
    s.step("burning_cost", "Excess by burning cost", "=SUM(each_burn)", "#,##0")
    s.beside()
    factors = s.block("Factors", "Row", range(1, 201), ["Factor", "Chance"])
    factors.enter("Factor", [1, 1.349859, 1.822119, 2.459603], "0.000###")
    factors.enter("Chance", [0.1, 0.2, 0.3, 0.4], "0.000###")
    factors.name("your_factor", "Factor")
    factors.name("your_chance", "Chance")
    s.beside()
    steps = {
        "Chance above": ("SUMPRODUCT((`Claim`*your_factor>your_retention)*your_chance)", "0.000"),
        "Loss if above": (
            "`Claim`*SUMPRODUCT((`Claim`*your_factor>your_retention)*your_chance*your_factor)",
            "#,##0",
        ),
        "Excess": ("`Loss if above`-your_retention*`Chance above`", "#,##0"),
        "Burning cost": ("MAX(`Claim`*your_mean-your_retention,0)", "#,##0"),
    }
    t = s.block("Claims", "Row", range(1, 1001), ["Claim", *steps])
    t.enter("Claim", [5_000, 50_000, 75_000], "#,##0")
    t.each("Claim", steps)
    t.name("your_claim", "Claim")
    t.name("each_excess", "Excess")
    t.name("each_burn", "Burning cost")
    s.checks(
        {
            "The chances add up to 1": "ABS(SUM(your_chance)-1)<0.000001",
            "Each factor has a chance": "COUNT(your_factor)=COUNT(your_chance)",
            "Nothing is negative": "MIN(your_retention,your_factor,your_chance,your_claim)>=0",
            "The factors are numbers, and fit": factors.clean(),
            "The claims are numbers, and fit": t.clean("Claim"),
        }
    )


SHEETS = {
    "A Matrix": matrix_method,
    "A Excess": excess_loss,
    "A Uniform": uniform_fit,
    "B Overdetermined": overdetermined,
    "C Matrix": normal_problem,
    "C Corrections": corrections,
    "D Pareto": pareto_fit,
    "Try your own": your_own,
}
