"""What its points decide of a cage, whatever the method: sharp edges, caps, welds and normals."""

from .bends import repeat_first_point
from .contacts import Contacts, first_alike
from .cuts import Cuts
from .joins import Joined
from .normals import face_vectors, fan_normals, unit
from .prepared import Creases, PreparedCage
