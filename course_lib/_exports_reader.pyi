from .files.excel.export import export_excel as export_excel
from .files.read import Inputs as Inputs
from .files.read import read_inputs as read_inputs
from .teaching.form.form import triangle_form as triangle_form
