from .methods.benktander import benktander as benktander
from .methods.bornhuetter_ferguson import bornhuetter_ferguson as bornhuetter_ferguson
from .methods.buhlmann_straub import buhlmann_straub as buhlmann_straub
from .methods.cape_cod import cape_cod as cape_cod
from .methods.poisson_gamma import poisson_gamma as poisson_gamma
from .methods.poisson_model import poisson_model as poisson_model
