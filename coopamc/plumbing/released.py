"""Module names that a release cited and that have since changed."""

import sys
from types import ModuleType

from ..average_per import ModeInterval

channel = ModuleType("coopamc.channel", "The former name of `coopamc.average_per`.")
vars(channel).update(UpTo=ModeInterval)
sys.modules[channel.__name__] = channel
