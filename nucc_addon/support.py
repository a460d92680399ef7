"""The former name of `eligibility`."""

from .eligibility import cage_of as cage_of
from .eligibility import chosen_objects as chosen_objects
from .eligibility import is_live as is_live
from .eligibility import live_settings as live_settings
from .eligibility import why_none as why_none
from .eligibility import why_not_editable as why_not_editable
from .kinds import why_unsupported as why_unsupported
