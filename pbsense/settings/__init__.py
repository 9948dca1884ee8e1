"""Settings, by who decides them: the product, the accounts policy, and the operator's environment."""

from pbsense.settings.accounts import *  # noqa: F403
from pbsense.settings.environment import *  # noqa: F403
from pbsense.settings.product import *  # noqa: F403
