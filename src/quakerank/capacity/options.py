"""The `[assess]` table of the config file."""

from typing import Annotated, Literal

from pydantic import Field

from quakerank.inventory.options import Options

Share = Annotated[float, Field(gt=0, lt=1)]


class AssessOptions(Options):
    # Multiplies the elastic spectrum. 1.5 turns TEC 2007's design earthquake into its 2% in 50 years.
    hazard_scale: Annotated[float, Field(ge=0.01, le=10)] = 1.0
    # "storeys": Kalem's Table 1-5. "modal": the participation factor, where the curve has one.
    c0: Literal["storeys", "modal"] = "storeys"
    # The share of its peak that a raw curve has lost at its ultimate point.
    strength_loss: Share = 0.2
    # The life-safety limit, as a share of the ultimate displacement.
    life_safety_share: Share = 0.75
    # Whether a building without a curve takes Kalem's mean curve for its storeys.
    default_curves: bool = True
