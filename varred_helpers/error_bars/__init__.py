"""Terms go in; a mean, its error and the reasons to doubt it come out.

Here are the names that every technique needs. Its mean and its alarms are in the modules.
"""

from .centered import Centered
from .replication import Arrays, Summary, replicate, sample

__all__ = ["Arrays", "Centered", "Summary", "replicate", "sample"]
