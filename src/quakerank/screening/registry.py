"""Every form of every method in `methods/`."""

import pkgutil
from importlib import import_module

from quakerank.screening import methods
from quakerank.screening.method import Form

_FIRST = ("hassan_sozen", "yakut", "ozcebe", "mvp", "jbdpa", "ryteie", "sucuoglu", "fema_p154")
_MODULES = dict.fromkeys((*_FIRST, *(module.name for module in pkgutil.iter_modules(methods.__path__))))

FORMS: dict[str, Form] = {
    form.name: form for module in _MODULES for form in import_module(f"{methods.__name__}.{module}").FORMS
}
