"""Every number that detection turns on, with its reason.

A proposal's *fit* runs from 0 to 1 on the evidence of the cells. Titles can add to it.
"""

# ---- How well one ballot's numbers fit a ranking. A table's fit is the mean over its ballots.

FIT_STRICT = 1.0
"""1 to k, each once. Facts about a voter almost never look like this."""
FIT_TIED = 0.68
"""A valid pattern of ties. Answers on a scale of 1 to 3 often look like one, so this alone stays
below CONTEST."""
FEWEST_LEVELS = 0.35
"""Ties earn FIT_TIED only while a ballot has more different numbers than this, per mark."""
FIT_ANCHORED = 0.55
"""In range and with a first choice, but with gaps. People do skip ranks."""
FIT_IN_RANGE = 0.3
"""No first choice. Ratings look like this."""

# ---- The fit of other evidence.

FIT_SHARED_NAMES = 0.8
"""Three or more columns draw on the same names, and a row seldom repeats one."""
FIT_LONG = 0.85
"""Perfect cells in the long form, with no help from titles. A wide table that fits as well wins."""
FIT_WEAK = 0.5
"""Could be a ranking, but is more often something else: one column of names, tick boxes, two
columns that share words. It is read only if the table has nothing better."""
TITLES_AGREE = 0.2
"""Added where the titles say the same as the cells. It is more than NEAR, so it settles a tie."""
HINT = 0.12
"""Added for one column's title in the long form. It too is more than NEAR."""
UNUSUAL = 0.05
"""Taken off a layout that is rare, so that the common one wins if the cells fit both."""
SLIGHT = 0.01
"""Decides between layouts that are otherwise equal."""

# ---- Weighing proposals.

CONTEST = 0.7
"""From this fit, columns are surely a ranked contest. Two of them need the user's choice."""
PERHAPS_CONTEST = 0.6
"""From this fit, columns that are left out raise a doubt."""
NEAR = 0.1
"""A rival within this much of the best fit raises a doubt."""

# ---- Shares of ballots.

NEARLY_ALL = 0.9
"""Up to a tenth of real ballots are mismarked, so no rule can ask for more."""
MOST = 0.5
SELDOM = 0.05
"""A candidate holds a place that no other column fills far more often than this."""
OFTEN = 0.25
"""More than slips explain. Nearly all voters have a first choice, for one."""
SPOILS = 0.4
"""A fact in the range of the ranks collides with them on every full ballot, and on about half of
the short ones."""

# ---- Numbers of ballots.

FEW = 3
"""Fewer ballots than this show no pattern at all."""
ENOUGH = 5
"""Voters who tie at random make one of three candidates look like a fact about the voter on this
many ballots less than once in a hundred tables."""
PLENTY = 10
"""As ENOUGH, where the conclusion is less likely beforehand, or is drawn with no doubt raised."""

# ---- Names.

RECURRING = 0.75
"""Candidates' names recur: at most this many different ones per mention. Remarks and ids do not."""
SHARED = 0.3
"""Two columns of one ranking share at least this much of the smaller one's names."""
RESULTS = 3
"""A column that says who won has at most this many values: a win, a loss and a draw."""

# ---- Scores.

FAR = 2
"""A column whose typical number is this many times the others' highest is on another scale."""
OPPOSED = -0.6
"""A task whose order correlates with the others' below this probably runs the other way."""

# ---- Work. Detection must stay quick on the widest table.

MOST_SEARCHED = 200
"""Columns among which blocks and intruders are searched."""
MOST_READ = 2000
"""Columns whose words are compared."""
WIDEST_LONG = 60
"""Columns of a table that is tried as the long form."""
MOST_IN_KEYS = 5
"""Columns from which a ballot's key of several columns is drawn."""
MOST_COMBINED = 12
"""Columns that are tried in each role of a layout that combines several."""
