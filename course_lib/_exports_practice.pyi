from .teaching.diagnose import diagnose as diagnose
from .teaching.working import working as working
