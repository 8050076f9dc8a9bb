from .core.records import ClaimRecords as ClaimRecords
from .core.tetrahedron import Tetrahedron as Tetrahedron
from .files.claims import read_claims as read_claims
