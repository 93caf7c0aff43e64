"""The challenge in plain loops, with a student's own choices and mistakes. NaN is where a sheet shows an error."""

import math
from dataclasses import dataclass

LAYERS = ((11, 6.5), (20, 0), (32, -1), (47, -2.8), (51, 0), (71, 2.8), (84.852, 2))
Row = dict[str, float]  # h in km, T, boil and dew in K, p in Pa and L in K/km


@dataclass(frozen=True)
class Student:
    T_sea: float = 288
    p_sea: float = 101325
    zero: float = 273
    g: float = 9.81
    M: float = 0.02896
    R: float = 8.314
    H_boil: float = 40700
    step: float = 0.01
    order: str = "notes"  # or slide, old or midpoint
    vapour: str = "kept"  # or none or capped
    layers: tuple[tuple[float, float], ...] = LAYERS
    mistakes: frozenset[str] = frozenset()

    def makes(self, *mistakes: str) -> bool:
        return not self.mistakes.isdisjoint(mistakes)

    def dry(self, h: float, upper: bool = False) -> Row:
        """With `upper`, a boundary is worked as the base of the layer above it."""
        at = h * 6356.766 / (h + 6356.766) if self.makes("geometric") else h
        h0, T0, p0 = 0.0, self.T_sea, self.p_sea
        layers = [(99.0, self.layers[0][1])] if self.makes("one law") else self.layers
        for n, (top, L) in enumerate(layers):
            L = -L if self.makes("sign") else abs(L) if self.makes("never warms") else L
            L = 2 * L if self.makes("wrong lapse rate") and n == 2 else L
            T0 = self.T_sea if self.makes("base T", "both bases") else T0
            p0 = self.p_sea if self.makes("base p", "both bases") else p0
            p0 *= 1.1 if self.makes("base mistyped") and n == 1 else 1
            last = n == len(layers) - 1 or (at < top if upper else at <= top)
            T, p = self._in_layer(at if last else top, h0, T0, p0, L)
            if last:
                break
            h0, T0, p0 = top, T, p
        return {"h": h, "T": T, "p": p, "L": L}

    def _in_layer(self, h: float, h0: float, T0: float, p0: float, L: float) -> tuple[float, float]:
        rise = h if self.makes("h for h - h0") else h - h0
        T = T0 - L * rise * (0.001 if self.makes("K/m by km") else 1)
        k = self.M * self.g / (287 if self.makes("R of air") else self.R) * (1000 if self.makes("grams") else 1)
        k /= self.g if self.makes("no g") else 1
        zero = self.zero if self.makes("celsius") else 0
        try:
            if self.makes("barometric"):
                return T, self.p_sea * math.exp(-k * 1000 * h / T)
            if self.makes("straight line"):
                return T, p0 * (1 - k * 1000 * rise / T0)
            if L == 0 and self.makes("stays put"):
                return T, p0
            if L == 0 and not self.makes("divides by zero"):
                return T, p0 * math.exp(-k * rise * (1 if self.makes("km in isothermal") else 1000) / (T0 - zero))
            n = k / (L if self.makes("L in exponent") else L / 1000)
            n = -n if self.makes("sign in exponent") else n - 1 if self.makes("density's exponent") else n
            return T, p0 * math.pow((T - zero) / (T0 - zero), n)
        except (ArithmeticError, ValueError):
            return T, math.nan

    def stepped(self, U: float, top: float, layered: bool = False) -> list[Row]:
        """BPhO's scheme, or with `layered` the same steps through the layers' temperatures."""
        rows = [self._row(0, self.T_sea, self.p_sea, self.p_sea, U)]
        for n in range(1, round(top / self.step) + 1):
            h, (_, T0, p0, L, *_) = round(n * self.step, 6), rows[-1].values()
            L = rows[0]["L"] if self.makes("fixed L") else -L if self.makes("sign") else L
            try:
                if self.order == "midpoint":
                    T = self.dry(h - self.step / 2)["T"] if layered else T0 - L * self.step / 2
                    half = p0 + self._change(T0, p0, U) / 2
                    L, p = self._lapse_rate(T, half, U), p0 + self._change(T, half, U)
                T = self.dry(h)["T"] if layered else T0 - L * self.step
                if self.order != "midpoint":
                    p = p0 + self._change(T0 if self.order == "old" else T, p0, U)
                if not 60 < T < 500 or p <= 0:
                    break
                rows.append(self._row(h, T, p, p0 if self.order == "slide" else p, U))
            except (ArithmeticError, ValueError):
                break
        return rows

    def _saturation(self, T: float) -> float:
        C = T - self.zero
        if self.makes("Es a tenth"):
            return 61.121 * math.exp((18.678 - C / 234.5) * (C / (C + 257.14)))
        return 611.21 * math.exp((18.678 - C / 234.5) * (C / (C + 257.14)))

    def _change(self, T: float, p: float, U: float) -> float:
        e = {"none": 0, "kept": U * self._saturation(T), "capped": min(U * self._saturation(T), p)}[self.vapour]
        metres = self.step * (1 if self.makes("km step") else 1000)
        T -= self.zero if self.makes("celsius in step") else 0
        return -self.M * self.g / (self.R * T) * (p - (1 - 0.01802 / self.M) * e) * metres

    def _lapse_rate(self, T: float, p: float, U: float) -> float:
        e = self._saturation(T) * (1 if self.makes("no U", "long notes") else U)
        r = e / (p - e) * (1 if self.makes("no ratio", "long notes") else 287 / 461.5)
        T -= self.zero if self.makes("celsius in L") else 0
        below = 2501000**2 * r / ((287 if self.makes("R_sd twice") else 461.5) * T**2)
        return 1000 * self.g * (1 + r * 2501000 / (287 * T)) / (1003.5 + below)

    def _row(self, h: float, T: float, p: float, p_for_L: float, U: float) -> Row:
        log = self.R / self.H_boil * (math.log10 if self.makes("log10") else math.log)(p / self.p_sea)
        boil = 1 / (1 / 100 - log) + self.zero if self.makes("T*") else 1 / (1 / (100 + self.zero) - log)
        C = T - self.zero
        x = math.log(U * (100 if self.makes("percent in dew") else 1)) + 17.625 * C / (243.04 + C) if U else math.nan
        dew = 243.04 * x / (17.625 + x if self.makes("plus in dew") else 17.625 - x) + self.zero
        return {"h": h, "T": T, "p": p, "L": self._lapse_rate(T, p_for_L, U), "boil": boil, "dew": dew}
