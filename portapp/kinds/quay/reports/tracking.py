"""Real progress on the quay, as shared code asks for it."""

from portapp.kinds.tracking import Tracking

TRACKING = Tracking()
