"""Written questions on premiums, the chain ladder, inflation and the tests of assumptions."""

from course_lib.lessons.written.question import written

QUESTIONS = (
    written(
        "WOC1",
        "interpret",
        """A one-year policy starts on 1 October, for a premium of 2,400. By 31 December there
        have been two accidents. The first has been reported and is expected to cost 900, of which
        300 is paid. The insurer has not heard of the second. Say which reserves the policy gives
        rise to at 31 December, with amounts where they can be found.""",
        """Nine months of cover remain, so the unearned premium reserve is 2,400 × 9/12 = 1,800.
        It provides for accidents that have not happened, and is no part of outstanding claims.

        The first accident is reported but not settled (RBNS): 900 − 300 = 600. The second is
        incurred but not reported (IBNR). The insurer cannot value a claim that it does not know
        of, so it estimates IBNR for the whole portfolio. The outstanding claims reserve is RBNS
        plus IBNR.""",
        "An unearned premium reserve of 1,800, kept apart from outstanding claims.",
        "RBNS of 600.",
        "The second accident is IBNR, and is estimated in aggregate.",
    ),
    written(
        "WOC2",
        "critique",
        """A year's earned premium is 10,000 and its expected loss ratio is 80%. Payments to date
        are 7,000, where 5,000 was expected by now. A colleague says: "The loss ratio method gives
        a reserve of only 1,000, so this year is nearly behind us." Comment.""",
        """The arithmetic is right: 0.8 × 10,000 − 7,000 = 1,000. But the method fixes the
        ultimate at 8,000, so each extra unit paid takes a unit off the reserve. Bad experience
        lowers the reserve, and beyond 8,000 makes it negative.

        That is sound only if the extra 2,000 was merely paid early. If the pattern holds, 3,000
        is still to come on the original view, and 7,000 × 3,000/5,000 = 4,200 if the year goes on
        as it began. If the cause is underpricing, the premium and the reserve are both too low.""",
        "The ultimate is fixed, so higher payments lower the reserve.",
        "The remark holds only if payments were merely early.",
        "An alternative with its reason: 3,000, or 4,200.",
    ),
    written(
        "WOC3",
        "critique",
        """An insurer covers 200,000 cars and 12 oil platforms. A colleague says: "More data is
        always better, so put all the payments in one triangle." Comment, and say what you would
        do.""",
        """A triangle method needs many similar claims with a stable settlement pattern. Car
        claims fit. Platform claims are few, large and slow, so one payment can move a factor that
        is then applied to every car claim. Even without such a payment, the pooled pattern is a
        blend that goes wrong when the mix of business changes.

        Project the cars by a triangle, perhaps with injury and damage apart. Estimate the
        platform claims case by case, and add an allowance for IBNR, which case estimates omit.""",
        "Triangles need volume, similar claims and a stable pattern.",
        "A large claim or a change of mix distorts the pooled factors.",
        "Separate the two, with case estimates and IBNR for the platforms.",
    ),
    written(
        "WCL1",
        "prove",
        """The chain ladder factor is f̂_{j} = Σ C_{i,j+1} / Σ C_{i,j}, over the years that have
        both amounts, all of them positive. Show that it is a weighted mean of the link ratios
        f_{i,j}, and that it minimises Q(f) = Σ (C_{i,j+1} − f C_{i,j})² / C_{i,j}.""",
        """Let S_{j} = Σ C_{i,j}. Since C_{i,j+1} = C_{i,j} f_{i,j}, we have
        f̂_{j} = Σ (C_{i,j} / S_{j}) f_{i,j}. The weights are positive and add to 1.

        Q′(f) = −2 Σ (C_{i,j+1} − f C_{i,j}), which is zero when f = Σ C_{i,j+1} / S_{j} = f̂_{j}.
        Q″(f) = 2 S_{j} > 0, so this is the minimum.""",
        "The weights C_{i,j} / S_{j}, which add to 1.",
        "The derivative, set to zero and solved.",
        "A reason why it is a minimum.",
    ),
    written(
        "WCL2",
        "prove",
        """Let λ_{j} = f_{j} f_{j+1} … f_{J−1} with λ_{J} = 1, β_{j} = 1/λ_{j}, and
        γ_{j} = β_{j} − β_{j−1}. A year has paid C by development year d. Show that its chain
        ladder payment in development year j > d is U γ_{j}, where U is its ultimate, and hence
        that its reserve is U (1 − β_{d}).""",
        """The projected cumulative amount is Ĉ_{j} = C f_{d} … f_{j−1} = C λ_{d} / λ_{j}.
        Since U = C λ_{d}, this is U β_{j}. The same holds at j = d, where C = U β_{d}.

        The payment is Ĉ_{j} − Ĉ_{j−1} = U (β_{j} − β_{j−1}) = U γ_{j}. In the sum from j = d + 1
        to J the inner terms cancel, leaving U (β_{J} − β_{d}) = U (1 − β_{d}).""",
        "Ĉ_{j} = U β_{j}.",
        "The difference of successive cumulative amounts.",
        "The sum, with β_{J} = 1.",
    ),
    written(
        "WCL3",
        "critique",
        """The newest accident year has paid 150, and its factor to ultimate is 20. One claim of
        50 was settled unusually early and is in the 150. A colleague says: "It is only 50, so it
        cannot matter to a reserve in the thousands." Comment.""",
        """The reserve is 150 × 19 = 2,850. Without that payment it is 100 × 19 = 1,900. The
        payment adds 950 to the reserve, although the claim is closed and will cost no more. The
        chain ladder multiplies everything on the latest diagonal, and here only 5% of the
        ultimate is expected to have been paid.

        Take the claim out, treat like claims in earlier years the same way, and add its cost
        back to the ultimate. Or use Bornhuetter-Ferguson, whose reserve for this year does not
        depend on the 150.""",
        "The payment adds 950 to the reserve.",
        "The reserve is proportional to one immature figure.",
        "A remedy: treat the claim apart, or use a prior estimate.",
    ),
    written(
        "WCL4",
        "interpret",
        """A paid triangle of car damage has factors 1.60, 1.10 and 0.98, and no development
        after that. Explain how a factor can be below 1. A year has paid 5,000 and has only the
        last factor to come. Find and interpret its reserve, and β, the share of its ultimate that
        has been paid.""",
        """Salvage and recoveries from other parties come late, and can exceed the late payments.
        The increment is then negative and the cumulative amount falls.

        The reserve is 5,000 × (0.98 − 1) = −100: a net recovery is expected. β = 1/0.98 = 1.0204,
        so more than the ultimate has been paid, and β cannot be read as a probability or a
        credibility weight. Check that the recoveries recur, and are not one correction to the
        data, before taking credit for them.""",
        "Salvage or subrogation exceeds payments.",
        "A reserve of −100, read as a net recovery.",
        "β is above 1, and what that means.",
    ),
    written(
        "WIN1",
        "prove",
        """Payments in constant money are exactly a_{i} b_{j} for accident year i and development
        year j. Prices rise at a constant rate g, so the triangle holds
        X_{i,j} = a_{i} b_{j} (1 + g)^{i+j}. Show that the ordinary chain ladder predicts the
        future payments exactly, with inflation continuing at g.""",
        """Write X_{i,j} = A_{i} B_{j}, with A_{i} = a_{i} (1 + g)^{i} and
        B_{j} = b_{j} (1 + g)^{j}. Then C_{i,j} = A_{i} T_{j}, where T_{j} = B_{0} + … + B_{j}.

        Every link ratio of column j is T_{j+1} / T_{j}, whatever i is, so f̂_{j} is too. From the
        latest column d, Ĉ_{i,j} = A_{i} T_{d} × T_{j} / T_{d} = A_{i} T_{j}. The predicted
        payment is A_{i} B_{j} = a_{i} b_{j} (1 + g)^{i+j}, which has inflation at g in it.""",
        "Inflation splits into a row factor and a column factor.",
        "The link ratios do not depend on the accident year.",
        "The projection equals the inflated payment.",
    ),
    written(
        "WIN2",
        "critique",
        """Claims inflation has been a steady 5% and is expected to stay there. A colleague runs
        the ordinary chain ladder and says: "It has no inflation assumption, so I have raised the
        projected payments by 5% a year." Comment.""",
        """The factors come from payments that rose with prices, so they already carry 5% a year
        into the future. The colleague counts it twice, and in effect assumes
        1.05² − 1 = 10.25% a year.

        With steady inflation no adjustment is needed. To make the assumption explicit, first
        restate past incremental payments in today's money, run the chain ladder on those, and
        only then inflate each projected payment to its calendar year.""",
        "The factors already hold past inflation.",
        "The adjustment counts it twice, and overstates the reserve.",
        "The right order: restate, project, inflate.",
    ),
    written(
        "WIN3",
        "critique",
        """An accident year paid 1,000 when the price index was 100, and 500 a year later, when
        it was 110. The index is now 121. A colleague says: "In today's money the cumulative
        amount is 1,500 × 121/110 = 1,650." Comment.""",
        """A cumulative amount mixes the money of several calendar years, so no one index applies
        to it. Restate each payment by the index of its own year, and then add:
        1,000 × 121/100 + 500 × 121/110 = 1,210 + 550 = 1,760.

        The colleague's figure is 110 too low, because the first payment has missed a year of
        inflation. With that payment restated to 1,210, the link ratio is understated too:
        1,650/1,210 = 1.3636, where it should be 1,760/1,210 = 1.4545.""",
        "Restate the increments, each by its own calendar year.",
        "The right amount, 1,760.",
        "The error understates the link ratio.",
    ),
    written(
        "WAS1",
        "prove",
        """Accident years are independent, and E[C_{i,j+1} | C_{i,0}, …, C_{i,j}] = f_{j} C_{i,j}.
        Show that the chain ladder factor f̂_{j} is unbiased, and that f̂_{j} and f̂_{k} are
        uncorrelated for j < k.""",
        """Let B_{k} be the triangle's columns 0 to k. Given B_{k}, the denominator S_{k} of
        f̂_{k} is known. By independence, other years say nothing about C_{i,k+1}, so
        E[f̂_{k} | B_{k}] = Σ f_{k} C_{i,k} / S_{k} = f_{k}. Taking expectations, E[f̂_{k}] = f_{k}
        for every k.

        For j < k, f̂_{j} uses columns j and j + 1 only, so it is known given B_{k}. Hence
        E[f̂_{j} f̂_{k}] = E[f̂_{j} E[f̂_{k} | B_{k}]] = f_{k} E[f̂_{j}] = f_{j} f_{k}, and the
        covariance is zero.""",
        "Conditioning on the columns up to k, so that the denominator is known.",
        "Both assumptions used to reach f_{k}, then iterated expectation.",
        "f̂_{j} is known given B_{k}.",
        "E[f̂_{j} f̂_{k}] = f_{j} f_{k}.",
    ),
    written(
        "WAS2",
        "critique",
        """Six pairs of adjacent columns of link ratios are tested for correlation. One p-value is
        0.04 and the others are above 0.3. A colleague says: "That is significant at 5%, so the
        chain ladder is disproved." Comment.""",
        """Six independent tests at 5% give at least one rejection with probability
        1 − 0.95^{6} = 26%, when nothing is wrong. These tests share columns, so that is a rough
        figure, but one p-value of 0.04 is no surprise. A combined statistic tests the triangle
        as a whole.

        Each test has few points, and one outlier can make a Pearson correlation, so plot the pair
        and try Spearman's. The same lack of data gives the tests little power: passing them would
        not prove the assumptions either.""",
        "Several tests make a chance rejection likely: about 26%.",
        "Use a combined test.",
        "Small samples: outliers matter, and power is low.",
    ),
    written(
        "WAS3",
        "prove",
        """A diagonal has four link ratios, each labelled large (L) or small (S) independently
        with probability 1/2. Let Z be the smaller of the two counts. Derive its mean and variance,
        and say which values of Z point to a calendar year effect.""",
        """Of the 16 equally likely sequences, 2 have one label only, 8 split three to one, and 6
        split evenly. So Z is 0, 1 or 2 with probabilities 2/16, 8/16 and 6/16.

        E[Z] = 20/16 = 1.25 and E[Z²] = 32/16 = 2, so Var[Z] = 2 − 1.25² = 0.4375.

        An effect pushes a whole diagonal the same way, so one label dominates and Z is small.""",
        "The distribution of Z.",
        "Mean 1.25 and variance 0.4375.",
        "Small values are the evidence.",
    ),
    written(
        "WAS4",
        "interpret",
        """All seven link ratios on the latest diagonal that can be labelled are above their
        columns' medians. A new claims system came in at the start of that year. Say what this
        suggests, what it does to the chain ladder reserve, and what you would ask for.""",
        """Under no effect, seven labels agree with probability 2 × 0.5^{7} = 1/64. This looks
        like a calendar year effect, which touches all accident years together and so breaks
        their independence.

        If the system only brought payments forward, less remains to be paid. Yet the chain ladder
        raises the reserve twice over: the latest amounts are higher, and so are the factors. If
        the cause is a lasting rise in prices, the reserve should be higher. Numbers of claims
        settled and their average cost would tell the two apart.""",
        "A calendar year effect, against the independence of accident years.",
        "Faster payment makes the chain ladder overstate the reserve.",
        "Counts and average costs separate speed from inflation.",
    ),
)
