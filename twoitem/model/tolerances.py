"""Every tolerance and cap of the model and the solvers, each with its reason. Tolerances are shares, not amounts."""

# Times

# Two times this close are one time, reached by different arithmetic: 0.7 − 0.4 and three times 0.1.
SAME_TIME = 5e-13
# A period that a user gives may be this far from a whole one, since they type only some of its digits.
NEARLY_WHOLE = 1e-9
# Stand-ins for a period of 0 and of infinity, so that logarithms and products stay finite.
SHORTEST = 1e-100
LONGEST = 1e60

# Cost rates and quantities

# Costs this close differ by rounding error alone.
SAME_COST = 1e-14
# A policy that is just over a break is only approached. It must beat one that is reached by more than this.
TIE = 1e-12
# The search's target λ is this far below the best π, so that rounding errors cannot pass for gains.
# It is therefore how exact "exact" is.
SEARCH_GAP = 1e-10
# A fall in π smaller than this ends Dinkelbach's method. It converges quadratically, so the next would be unseen.
REAL_GAIN = 1e-9

# The lead's stock effect needs a difference of two costs, over the difference of their rates. Rates closer than this
# share of βˢ are moved apart. Rounding errors and the error of moving them are then both near 1e-11.
LEAST_RATE_GAP = 3e-5

# Iterations

# Newton's method usually needs two rounds. Bisection takes over after this many.
NEWTON_ROUNDS = 8
# The slope that it divides by stays between these, so that it can move where a marginal cost is flat, falls or jumps.
FLATTEST, STEEPEST = 1e-3, 1e6
# From a start that is wrong by the whole range of floats, halving λ each round still arrives within this.
DINKELBACH_ROUNDS = 1000
# An interval shrinks from LONGEST to SAME_TIME in about 110 cuts. The other rounds are for those in which λ falls.
SEARCH_ROUNDS = 400
# Cutting an interval nearer than this to one of its ends would gain nothing.
NEAR_AN_END = 1e-7
# A peak or dip of a marginal cost is located until it can hide no more than this share of π, well within SEARCH_GAP.
NEGLIGIBLE_TURN = 1e-11
# A search that needs more intervals than this at once is given up. The most breaks and kinks allowed make 105,000.
MOST_INTERVALS = 300_000

# Prices

# The rounds that choose prices end once the lead's moves by less than this. The profit's error is about its square.
SAME_PRICE = 1e-7
# They usually need four. Only where two peaks are about to merge do they crawl, and the profit is then flat.
PRICE_ROUNDS = 200
# The search for the period ends where no gain in profit above this is left, or between periods this close.
SAME_PROFIT, NEAR_PEAK = 1e-14, 1e-8

# The range of floating point, which ends near 1e308 and 1e-308

# Stands in for 0 under a division or a logarithm.
NEAR_ZERO = 1e-300
# θ = 0 is computed as this. No digit of a result can tell it from 0, and θ · SHORTEST is still a float.
LEAST_THETA = 1e-150
# Exponents are capped here, so that 0 times a growth factor is still 0.
MAX_EXPONENT = 700.0
# A result with a larger θ · T may hide a capped exponent in a small product, so it is refused.
TRUSTED_EXPONENT = 600.0
# Terms are capped here, which leaves room to multiply them by their weights.
COST_CAP = 1e200
# A larger cost or quantity may rest on a capped value, so it is refused, never reported.
LARGEST_RESULT = 1e100
# π before any policy is found. It is above LARGEST_RESULT, so an optimum that is too large is found and refused.
WORST_COST_RATE = 1e120
# Polynomials are searched for roots up to here, where a sixth power is still a float.
LARGEST_ROOT = 1e40
