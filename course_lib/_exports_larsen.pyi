from .display.explorers.business_mix import explore_business_mix as explore_business_mix
from .display.explorers.large_claim_threshold import (
    explore_large_claim_threshold as explore_large_claim_threshold,
)
from .display.explorers.retention import explore_retention as explore_retention
from .methods.larsen.model import larsen as larsen
from .simulate.marine import marine_portfolio as marine_portfolio
