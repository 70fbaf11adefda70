"""Which constraint handler a script's analyses really have, which is not always the last that it names."""

from dataclasses import dataclass

from fsopensees.opensees.model import Arguments


@dataclass
class HandlerInForce:
    current: Arguments = ()  # empty until one is named or supplied
    last_analysis: Arguments = ()  # empty if the script has set up none
    _settled: bool = False  # an analysis exists, and OpenSees ignores `constraints` until it is wiped

    def observe(self, name: str, args: Arguments) -> None:
        if name == "wipeAnalysis":
            self.current, self._settled = (), False
        elif name == "constraints" and not self._settled:
            self.current = args
        elif name == "eigen":
            self.current = self.current or ("Transformation",)
        elif name == "analysis":
            self.last_analysis = self.current = self.current or ("Plain",)
            self._settled = True
