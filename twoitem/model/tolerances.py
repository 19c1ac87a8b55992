"""Every tolerance and cap of the model and the solvers, each with its reason. Tolerances are shares, not amounts."""

# Times

# Two times this close are one time, reached by different arithmetic: 0.7 − 0.4 and three steps of 0.1.
SAME_TIME = 1e-12
# A move that takes a time clear of a kink, yet leaves it the same time.
PAST_A_KINK = 1e-13
# Stand-ins for a period of 0 and of infinity, so that logarithms and products stay finite.
SHORTEST = 1e-100
LONGEST = 1e60

# Cost rates

# Costs this close differ by rounding error alone.
SAME_COST = 1e-14
# A policy that is only approached ("just over") must beat one that is reached by more than this.
TIE = 1e-12
# The search's trial rate is this far below the best π, so that rounding errors cannot pass for gains.
# It is therefore how exact "exact" is.
SEARCH_GAP = 1e-10
# A fall in π smaller than this ends Dinkelbach's method. It converges quadratically, so the next would be unseen.
REAL_GAIN = 1e-9
# A lot that is out by this share of itself is out by rounding error alone.
LOT_ROUNDING = 1e-10

# Rounds

# Newton's method stops with the marginal cost this near to λ. It still takes that step, which squares the error.
NEAR_CROSSING = 1e-5
# It usually needs two steps. Bisection takes over after this many.
NEWTON_STEPS = 8
# Its step is kept finite where the marginal cost is flat or falls, and above 0 where it jumps.
FLATTEST, STEEPEST = 1e-3, 1e6
# From a start that is wrong by the whole range of floats, halving λ each round still arrives within this.
DESCENT_ROUNDS = 1000
# A span shrinks from LONGEST to SAME_TIME in about 110 cuts. The other rounds are for those in which λ falls.
SEARCH_ROUNDS = 400

# The range of floating point, which ends near 1e308 and 1e-308

# Stands in for 0 under a division or a logarithm.
NEAR_ZERO = 1e-300
# θ = 0 is computed as this. No digit of a result can tell it from 0, and θ · SHORTEST is still a float.
LEAST_THETA = 1e-150
# Exponents stop here, so that 0 times a growth factor is still 0.
MAX_EXPONENT = 700.0
# A result with a larger θ · T may hide a capped exponent in a small product, so it is refused.
TRUSTED_EXPONENT = 600.0
# Unweighted costs stop here, which leaves room to multiply them by rates.
COST_CAP = 1e200
# A larger cost or quantity may rest on a capped value, so it is refused, never reported.
LARGEST_RESULT = 1e100
# π before any policy is found. It is above LARGEST_RESULT, so an optimum that is too large is found and refused.
WORST_RATE = 1e120
# Polynomials are searched for roots up to here, where a sixth power is still a float.
LARGEST_ROOT = 1e40
