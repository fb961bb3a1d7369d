"""Everything that the config file can hold."""

from typing import Literal

from quakerank.capacity.options import AssessOptions
from quakerank.evidence.options import CalibrationOptions, ValidationOptions
from quakerank.frame.options import PushoverOptions
from quakerank.inventory.options import InventoryOptions
from quakerank.messages import Language
from quakerank.risk.damage_options import DamageOptions
from quakerank.risk.retrofit_options import RetrofitOptions
from quakerank.screening.options import ScreeningOptions


class Settings(InventoryOptions, ScreeningOptions):
    version: Literal[1] = 1
    lang: Language = "en"
    validation: ValidationOptions = ValidationOptions()
    calibration: CalibrationOptions = CalibrationOptions()
    assess: AssessOptions = AssessOptions()
    pushover: PushoverOptions = PushoverOptions()
    damage: DamageOptions = DamageOptions()
    retrofit: RetrofitOptions = RetrofitOptions()
