from .files.read import Inputs as Inputs
from .files.read import read_inputs as read_inputs
