"""Written questions on Bornhuetter-Ferguson, Bühlmann-Straub and the Poisson model."""

from course_lib.lessons.written.question import written

QUESTIONS = (
    written(
        "WBF1",
        "prove",
        """A year has paid C, a share β of its ultimate is expected to be paid by now
        (0 < β < 1), and its prior ultimate is μ. Show that the Bornhuetter-Ferguson ultimate lies
        between μ and the chain ladder ultimate, and that its reserve exceeds the chain ladder's
        exactly when C < βμ.""",
        """The chain ladder ultimate is U = C/β, so C = βU. The BF ultimate is
        C + (1 − β)μ = βU + (1 − β)μ. Both weights are positive and they add to 1, so it lies
        between U and μ.

        The reserves are (1 − β)μ and U − C = (1 − β)U. BF less chain ladder is (1 − β)(μ − U),
        which is positive exactly when C/β < μ: when less has been paid than the prior expects.""",
        "C = βU.",
        "The weighted mean, with weights between 0 and 1.",
        "The difference of the reserves, and its sign.",
    ),
    written(
        "WBF2",
        "critique",
        """A colleague says: "Priors are subjective. I use each year's chain ladder ultimate as
        its prior, and Bornhuetter-Ferguson then agrees with the chain ladder, which confirms
        both." Comment.""",
        """With μ = C/β the BF ultimate is C + (1 − β) C/β = C/β. The two agree for any data, so
        the agreement confirms nothing.

        BF is steadier only because its prior does not depend on that year's payments. This prior
        brings back all of the chain ladder's sensitivity to the newest figures. Take it from
        pricing, from industry figures, or from older years' loss ratios adjusted for changes in
        rates, and show how the reserve moves with it.""",
        "The algebra: the agreement is an identity.",
        "The prior must bring information from outside that year's payments.",
        "A suitable source for it.",
    ),
    written(
        "WBF3",
        "interpret",
        """A year has a prior ultimate of 8,000 and β = 0.25, and has paid 3,000. Find its reserve
        by the expected loss ratio, Bornhuetter-Ferguson and chain ladder methods. Say what each
        believes about the payments in excess of those expected.""",
        """Expected payments are 0.25 × 8,000 = 2,000, so the excess is 1,000.

        The loss ratio method gives 8,000 − 3,000 = 5,000: the excess is timing, and later
        payments will be lower by as much. BF gives 0.75 × 8,000 = 6,000: the excess is chance,
        and says nothing about later payments. The chain ladder gives 3,000/0.25 − 3,000 = 9,000:
        the year is 50% worse than expected, and later payments will be too.""",
        "5,000, with the excess as timing.",
        "6,000, with the excess as chance.",
        "9,000, with the excess as a lasting signal.",
    ),
    written(
        "WBF4",
        "prove",
        """A year has paid C, and 0 < β < 1. Start from any prior U_{0}, and use each
        Bornhuetter-Ferguson ultimate as the next prior: U_{n+1} = C + (1 − β) U_{n}. Show that
        U_{n} is a weighted mean of U_{0} and the chain ladder ultimate U, and find its limit.""",
        """U = C/β satisfies U = C + (1 − β) U. Subtracting gives
        U_{n+1} − U = (1 − β)(U_{n} − U), so by induction U_{n} − U = (1 − β)^{n} (U_{0} − U).

        Hence U_{n} = (1 − (1 − β)^{n}) U + (1 − β)^{n} U_{0}. Since 0 < 1 − β < 1, the prior's
        weight tends to 0, and U_{n} tends to the chain ladder ultimate.""",
        "The recursion for U_{n} − U, or an induction.",
        "The weight (1 − β)^{n} on the prior.",
        "The limit, with its reason.",
    ),
    written(
        "WBS1",
        "prove",
        """The Bühlmann-Straub ultimate is B = ZU + (1 − Z)μ, where U is the chain ladder
        ultimate and 0 ≤ Z ≤ 1. It is then used as the prior in Bornhuetter-Ferguson, with
        0 < β < 1. Show that the result is Z*U + (1 − Z*)μ, find Z*, and show that it is at least
        as large as both β and Z.""",
        """The result is βU + (1 − β)B = (β + (1 − β)Z) U + (1 − β)(1 − Z) μ. The two weights add
        to 1, so Z* = 1 − (1 − β)(1 − Z).

        Z* − β = (1 − β)Z ≥ 0, and Z* − Z = β(1 − Z) ≥ 0. So the iterated estimate trusts the
        year's own payments at least as much as either step does alone.""",
        "B substituted into the credibility form of BF.",
        "Z* = 1 − (1 − β)(1 − Z).",
        "Both inequalities.",
    ),
    written(
        "WBS2",
        "interpret",
        """In the Bühlmann-Straub model Z = β / (β + v/a). Two portfolios have β = 0.4 for their
        newest year. The first has v/a = 0.1 and the second v/a = 3.6. Find Z for each, and
        explain the difference. What would you do if the estimate of a were negative?""",
        """Z is 0.4/0.5 = 0.8 for the first and 0.4/4 = 0.1 for the second.

        v measures the noise in payments within an accident year, and a the variance of the true
        means between years. In the first portfolio years really differ and payments reveal it.
        In the second, differences are mostly noise, so the common mean is the better guide.

        A variance cannot be negative. Such an estimate says that the years differ by less than
        noise alone would explain. Set a = 0, so that Z = 0 and every year takes the common mean
        as its prior.""",
        "0.8 and 0.1.",
        "v is within years and a is between them, applied to the two portfolios.",
        "A negative estimate is set to zero, and Z = 0.",
    ),
    written(
        "WBS3",
        "critique",
        """Premiums and exposure have grown by 15% a year for ten years. A colleague fits
        Bühlmann-Straub to the payments as they stand, and says: "It estimates the prior from the
        data, so it cannot be biased." Comment.""",
        """The model gives every accident year the same prior mean. Here the newest year is
        1.15^{9} = 3.5 times the size of the oldest, so the common mean is too low for recent
        years. They have the least credibility and most of the reserve, so the total is
        understated.

        The growth is also taken for random variation between years. That raises a and Z, which
        softens the bias but does not remove it. Fit the model to payments per unit of premium,
        so that what the years share is a loss ratio, and multiply back.""",
        "A common mean is assumed, and growth breaks it.",
        "Recent years are pulled down, so the reserve is too low.",
        "Work per unit of premium or exposure.",
    ),
    written(
        "WPO1",
        "prove",
        """The counts X_{i,j} are independent and Poisson with means μ_{i} γ_{j}. Show that at
        the maximum of the likelihood, with all estimates positive, the fitted counts have the
        same total as the observed ones in every row and in every column of the triangle.""",
        """Over the observed cells, the log-likelihood is
        Σ (X_{i,j} log μ_{i} + X_{i,j} log γ_{j} − μ_{i} γ_{j}), plus a constant. The constraint
        Σ γ_{j} = 1 only fixes a scale that does not affect the means, so it can be imposed last.

        The derivative in μ_{i} is Σ_{j} (X_{i,j} / μ_{i} − γ_{j}). Setting it to zero and
        multiplying by μ_{i} gives Σ_{j} μ_{i} γ_{j} = Σ_{j} X_{i,j}, over row i's observed cells.
        In the same way the derivative in γ_{j} gives Σ_{i} μ_{i} γ_{j} = Σ_{i} X_{i,j}, over
        column j's.""",
        "The log-likelihood, over observed cells only.",
        "The row equations.",
        "The column equations.",
    ),
    written(
        "WPO2",
        "critique",
        """A Poisson model fitted to amounts in dollars gives a reserve of 4,000,000. A colleague
        says: "The variance equals the mean, so the standard deviation is 2,000, and we know the
        cost to a tenth of one per cent." Comment.""",
        """In thousands of dollars the same argument gives √4,000 = 63.2 thousand, about 32 times
        as much. A measure of risk cannot depend on the unit. Variance equal to the mean may suit
        counts, but amounts come in lumps of many dollars and vary far more.

        The reserve itself is the chain ladder's, and does not rest on that variance. For its
        uncertainty use the overdispersed Poisson or Mack's model, and add estimation error, which
        the colleague has also left out.""",
        "Amounts are overdispersed, or the answer depends on the unit.",
        "Estimation error is left out.",
        "The point estimate stands; a better model for the variance.",
    ),
    written(
        "WPO3",
        "prove",
        """A year has a Poisson number of claims N, with known mean μ. Each has been reported by
        now with probability β, independently of the others. Show that the number still to be
        reported is Poisson, and independent of the number reported. Which reserving method does
        this support?""",
        """For r reported and s unreported, N = r + s, and the split is binomial. The joint
        probability is ⟦e^{−μ} μ^{r+s}¦(r + s)!⟧ × ⟦(r + s)!¦r! s!⟧ × β^{r} (1 − β)^{s}.

        This equals ⟦e^{−βμ} (βμ)^{r}¦r!⟧ × ⟦e^{−(1−β)μ} ((1 − β)μ)^{s}¦s!⟧, a product of two
        Poisson probabilities. So the counts are independent, and the second has mean (1 − β)μ.

        Whatever has been reported, (1 − β)μ are expected still. That is Bornhuetter-Ferguson.
        The chain ladder arises only when μ is unknown and is estimated by r/β.""",
        "The joint probability, as Poisson times binomial.",
        "It factorises, giving independence and the mean (1 − β)μ.",
        "Bornhuetter-Ferguson, because μ is known.",
    ),
)
