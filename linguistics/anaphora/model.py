"""The model file, and how sure the resolver must be."""

import numpy as np

FILE = "models/anaphora"
FORMAT = "anaphora 1"

# The least probability at which a link is made, in the kernel's order of kinds. A pronoun nearly always refers, and a
# missed subject costs a search more than a wrong one, so those are low; most definite descriptions are new.
_LEAST = {
    "personal": 0.1, "clitic": 0.1, "dative": 0.1, "possessive": 0.2, "demonstrative": 0.2, "finite": 0.08,
    "description": 0.4,
}  # fmt: skip
THRESHOLDS = np.array(list(_LEAST.values()), np.float32)
