"""Ships' profiles: reading STAF and OVD, holding cargo against them, and remembering them."""
