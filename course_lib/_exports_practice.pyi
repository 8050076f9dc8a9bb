from .teaching.diagnose import diagnose as diagnose
from .teaching.practice.catalogue import mock_paper as mock_paper
from .teaching.practice.catalogue import practice_question as practice_question
from .teaching.practice.form import practice_form as practice_form
from .teaching.working import working as working
