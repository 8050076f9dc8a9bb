"""Written questions on Mack's model, the overdispersed Poisson and frequency-severity."""

from course_lib.lessons.written.question import written

QUESTIONS = (
    written(
        "WMK1",
        "prove",
        """In Mack's model, condition on the columns up to j, and let S_{j} be the denominator of
        f̂_{j}. Show that Var[f̂_{j}] = σ_{j}² / S_{j}, and that no other weighted mean
        Σ w_{i} f_{i,j} of the link ratios, with Σ w_{i} = 1, has a smaller variance.""",
        """Var[f_{i,j}] = σ_{j}² C_{i,j} / C_{i,j}² = σ_{j}² / C_{i,j}. Accident years are
        independent, so the weighted mean has variance σ_{j}² Σ w_{i}² / C_{i,j}.

        Write w_{i} = C_{i,j} / S_{j} + d_{i}, where Σ d_{i} = 0. Then Σ w_{i}² / C_{i,j} =
        1/S_{j} + (2/S_{j}) Σ d_{i} + Σ d_{i}² / C_{i,j} = 1/S_{j} + Σ d_{i}² / C_{i,j}.

        This is least when every d_{i} is 0. Those are the weights of f̂_{j}, whose variance is
        therefore σ_{j}² / S_{j}.""",
        "The variance of one link ratio.",
        "Independence, to add the variances.",
        "The minimum, by this argument, Cauchy-Schwarz or a Lagrange multiplier.",
        "The value σ_{j}² / S_{j}.",
    ),
    written(
        "WMK2",
        "prove",
        """An estimate R̂ is a function of the triangle D, and R is what will be paid. Show that
        E[(R − R̂)² | D] = Var[R | D] + (R̂ − E[R | D])². Name the two terms, and say which would
        remain if the model's parameters were known.""",
        """Let m = E[R | D]. Then (R − R̂)² = (R − m)² + 2(R − m)(m − R̂) + (m − R̂)².

        Given D, both m and R̂ are constants, and E[R − m | D] = 0. So the middle term has
        expectation zero, and the others give Var[R | D] + (R̂ − m)².

        The first is the process variance and the second the estimation error. With known
        parameters we could take R̂ = m, and only the process variance would remain.""",
        "Adding and subtracting the conditional mean.",
        "The cross term vanishes, because R̂ is known given D.",
        "Both names; the process variance remains.",
    ),
    written(
        "WMK3",
        "critique",
        """Two open accident years have Mack standard errors of 300 and 400. A colleague says:
        "The model assumes independent years, so the standard error of the total is
        √(300² + 400²) = 500." Another says that it is 700. Comment.""",
        """The years' future payments are independent, so their process variances add. But both
        reserves use the same estimates of the later factors. If one of those is too high, both
        reserves are too high. The estimation errors are positively correlated, and the total's
        MSEP has a covariance term. So 500 is too low.

        Adding to 700 would need the two errors to be perfectly correlated, which the independent
        process errors rule out. The standard error lies between 500 and 700.""",
        "Process variances do add.",
        "Shared factors give a positive covariance, so it is above 500.",
        "700 needs perfect correlation, so it is below that.",
    ),
    written(
        "WMK4",
        "interpret",
        """Mack's model gives an old accident year a reserve of 20 with standard error 30, and the
        newest a reserve of 5,000 with standard error 900. Compare their coefficients of
        variation, and say which year matters more. Is reserve ± 1.96 standard errors a 95%
        interval?""",
        """The coefficients are 30/20 = 1.5 and 900/5,000 = 0.18. The old year's is large because
        its reserve is tiny and its last factors rest on very few link ratios. The newest year
        matters far more: its MSEP is 900 times as large.

        The model gives two moments and no distribution, so the interval needs a further
        assumption of normality. For the old year it runs from −38.8 to 78.8, which is implausible
        unless recoveries are common. A skewed distribution is usual. No such interval allows for
        the model itself being wrong.""",
        "1.5 and 0.18, with a reason for the first.",
        "The newest year dominates in amount.",
        "The model has no distribution; normality is an added and doubtful assumption.",
    ),
    written(
        "WMK5",
        "interpret",
        """Mack's standardised residuals are plotted for two triangles. In the first they rise
        steadily with calendar year. In the second they are centred on zero, but fan out as the
        opening amount C_{i,j} grows within each column. Say which assumption each plot questions,
        and what follows for the reserve and its standard error.""",
        """In the first, recent link ratios are above their columns' means. That is a calendar
        year effect, such as rising inflation, against independent years with common factors. If
        it goes on, the reserve is too low, and the standard error does not measure that bias.

        In the second, the variance grows faster than σ_{j}² C_{i,j}. The factors are still
        unbiased, as that needs only the assumptions on the mean and on independence. But their
        weights are no longer the best, and the standard error is unreliable.""",
        "First: a calendar year effect.",
        "The reserve is biased, low if the trend goes on.",
        "Second: the variance assumption.",
        "The reserve is still unbiased, but the standard error is not to be trusted.",
    ),
    written(
        "WMK6",
        "prove",
        """In Mack's model, a year has C_{0} = c. Derive Var[C_{2} | C_{0}], and evaluate its
        square root for c = 1,000, f_{0} = 2, f_{1} = 1.5, σ_{0}² = 40 and σ_{1}² = 35.""",
        """Condition on C_{1}, using the Markov property. Given C_{0} throughout,
        Var[C_{2}] = E[Var[C_{2} | C_{1}]] + Var[E[C_{2} | C_{1}]] =
        E[σ_{1}² C_{1}] + Var[f_{1} C_{1}] = σ_{1}² f_{0} c + f_{1}² σ_{0}² c.

        The first term is the second year's own noise, 70,000. The other is the first year's
        noise carried forward, 90,000. They add to 160,000, whose square root is 400.""",
        "The law of total variance, conditioning on C_{1}.",
        "Both terms, with f_{1} squared.",
        "400.",
    ),
    written(
        "WOD1",
        "prove",
        """An overdispersed Poisson GLM has log E[X_{i,j}] = c + α_{i} + β_{j}, with
        α_{0} = β_{0} = 0. Write the mean as μ_{i} γ_{j} with Σ γ_{j} = 1. Then show that a
        triangle with n rows and n columns leaves (n − 1)(n − 2)/2 degrees of freedom for the
        dispersion.""",
        """Let T = Σ exp(β_{j}), over all columns. Take γ_{j} = exp(β_{j}) / T and
        μ_{i} = T exp(c + α_{i}). The γ_{j} add to 1, and μ_{i} γ_{j} = exp(c + α_{i} + β_{j}).

        There are n(n + 1)/2 cells, and 1 + 2(n − 1) = 2n − 1 parameters in the mean. The
        difference is (n² − 3n + 2)/2 = (n − 1)(n − 2)/2. For n = 10 that is 55 − 19 = 36.""",
        "γ_{j}, scaled to add to 1.",
        "μ_{i}, with the product checked.",
        "The counts of cells and of parameters, and their difference.",
    ),
    written(
        "WOD2",
        "critique",
        """A colleague says: "Mack's model and the overdispersed Poisson give the same reserve, so
        they are the same model. Their standard errors differ, so one program has a bug."
        Comment.""",
        """Both reproduce the chain ladder reserve, from different assumptions. In Mack's model
        the next payment depends on the amount paid so far, and each column has its own variance
        parameter. In the ODP the increments are independent, and one dispersion φ makes every
        variance proportional to its mean.

        So the standard errors should differ. If late development is very steady, Mack's late σ²
        are small, while the ODP applies to those cells a φ that the whole triangle sets. Look at
        the residuals by development year to judge whether one φ is enough.""",
        "Equal estimates do not imply equal models.",
        "Dependence on the cumulative amount, against independent increments.",
        "A variance parameter for each column, against one for all.",
    ),
    written(
        "WOD3",
        "interpret",
        """An overdispersed Poisson fit has dispersion 25, a total reserve of 10,000 and a
        standard error of 1,300. Split the error into its two parts. The fit explains 99% of the
        null deviance: does that show that the reserve is accurate?""",
        """Future cells are independent, so the process variance is 25 × 10,000 = 250,000, a
        standard deviation of 500. The estimation part is √(1,300² − 500²) = 1,200. It is
        variances that add, and estimation makes up 85% of the MSEP.

        The null model gives every cell the same mean, so nearly any model in which payments fall
        away with development explains most of its deviance. The figure measures the fit to the
        past, with many parameters. The standard error is still 13% of the reserve.""",
        "A process standard deviation of 500.",
        "An estimation part of 1,200, by subtracting squares.",
        "Deviance explained is against a weak baseline, and does not measure prediction.",
    ),
    written(
        "WFS1",
        "critique",
        """For the newest year, 410 claims have been reported. The chain ladder projects 450 from
        the triangle of reported numbers, and 380 from that of settled numbers. A colleague says:
        "Take the average, 415." Comment.""",
        """Every reported claim is settled in the end, if those closed without payment are
        counted, so both triangles have the same ultimate and it is at least 410. The 380 is
        impossible, and averaging does not mend it. It probably comes from slow settlement in the
        first year, multiplied by a large factor.

        Reporting is quicker than settlement, so 450 is the better founded. Use it as the
        ultimate, and use the settled triangle only for the timing of the claims not yet
        settled.""",
        "380 is below the number already reported.",
        "Reported numbers are more mature, so prefer 450.",
        "Use the settlement pattern for timing only.",
    ),
    written(
        "WFS2",
        "critique",
        """A year has settled 80 claims at an average of 1,000, and 20 remain. In earlier years
        the claims settled this late averaged 6,000. A colleague says: "The reserve is
        20 × 1,000 = 20,000." Comment.""",
        """The settled claims are not a fair sample. Simple, cheap claims close first, and
        injuries and disputes last. At the cost of late settlements the reserve is
        20 × 6,000 = 120,000, six times as much, and the year's ultimate average is 2,000.

        The 6,000 has weaknesses of its own. It may rest on few claims, it is in the money of
        earlier years, and it may include part payments on claims that were still open.""",
        "Cost rises with the delay to settlement.",
        "A reserve of 120,000.",
        "A caution about the late average.",
    ),
    written(
        "WFS3",
        "prove",
        """The number N of outstanding claims is Poisson with mean n. Their costs are independent
        of each other and of N, each with mean m and variance s². Show that the variance of the
        total is a constant φ times its mean. Find φ for m = 2,000 and s = 4,000, and say which
        model this supports.""",
        """Given N, the total T has mean Nm and variance Ns². So E[T] = nm, and
        Var[T] = E[Ns²] + Var[Nm] = n(s² + m²).

        The ratio is φ = (s² + m²)/m, whatever n is. Here φ = 10,000. If costs have the same
        distribution in every cell, this is the variance of the overdispersed Poisson model. If
        late claims are larger, one φ will not fit all the columns.""",
        "The mean and variance, by conditioning on N.",
        "φ = (s² + m²)/m = 10,000.",
        "The overdispersed Poisson, if costs are alike in all cells.",
    ),
)
