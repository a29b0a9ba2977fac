"""One policy at a time, forward and in plain Python: the calculation that the arrays are held to."""

from dataclasses import dataclass, replace

NAMES = ("death", "disability", "survival", "surrenders", "admin", "acquisition", "premiums")


@dataclass(frozen=True)
class Contract:
    """Lists are by policy year from 0, in money; `spot` takes a term."""

    years: int
    q: list
    i: list
    w: list
    death: list
    disability: list
    survival: list
    surrender: list
    premium: list
    admin: list
    acquisition: list
    spot: object
    inflation: float = 0.0
    ceded: float = 0.0
    commission: float = 0.0
    exposure: float = 1.0

    def v(self, t):
        return (1 + self.spot(t * self.exposure)) ** -(t * self.exposure)

    def present(self, k, after=0, paid=False):
        """Values at `after` years from anniversary k, per policy then in force, on anniversary k's curve."""
        pv, alive = dict.fromkeys(NAMES, 0.0), 1.0
        for t in range(after, self.years - k):
            d, start, end = k + t, self.v(t) / self.v(after), self.v(t + 1) / self.v(after)
            q = self.q[d] * self.exposure
            i = min(self.i[d] * self.exposure, 1 - q)
            w = min(self.w[d] * self.exposure, 1 - q - i)
            if t or not paid:
                pv["premiums"] += alive * start * self.premium[d]
                pv["acquisition"] += alive * start * self.acquisition[d]
                pv["admin"] += alive * start * self.admin[d] * self.exposure * (1 + self.inflation) ** t
            pv["death"] += alive * end * q * self.death[d]
            pv["disability"] += alive * end * i * self.disability[d]
            pv["surrenders"] += alive * end * w * self.surrender[d]
            alive *= 1 - q - i - w
            pv["survival"] += alive * end * self.survival[d]
        return pv

    def totals(self, pv):
        claims = pv["death"] + pv["disability"] + pv["survival"]
        gross = claims + pv["surrenders"] + pv["admin"] + pv["acquisition"] - pv["premiums"]
        return pv | {
            "best_estimate": gross,
            "ceded": self.ceded * (claims - pv["premiums"] * (1 - self.commission)),
        }

    def shocked(self, scenario, k):
        def each(rates, change):
            return [change(rate, d) for d, rate in enumerate(rates)]

        def strain(d):
            later = self.totals(self.present(k, d - k + 1))["best_estimate"] if d >= k else 0
            return self.surrender[d] - self.survival[d] - later

        changes = {
            "base": dict,
            "mortality": lambda: {"q": each(self.q, lambda q, d: min(1.15 * q, 1))},
            "longevity": lambda: {"q": each(self.q, lambda q, d: 0.8 * q if q < 1 else 1)},
            "catastrophe": lambda: {"q": each(self.q, lambda q, d: min(q + 0.0015 * (d == k), 1))},
            "disability": lambda: {"i": each(self.i, lambda i, d: i * (1.35 if d == k else 1.25))},
            "expense": lambda: {"admin": [1.1 * a for a in self.admin], "inflation": self.inflation + 0.01},
            "lapse_up": lambda: {"w": each(self.w, lambda w, d: min(1.5 * w, 1) if strain(d) > 0 else w)},
            "lapse_down": lambda: {
                "w": each(self.w, lambda w, d: max(w / 2, w - 0.2) if strain(d) < 0 else w)
            },
        }
        return replace(self, **changes[scenario]())

    def value(self, k, f, scenario="base"):
        last = self.shocked(scenario, k).present(k, paid=f > 0)
        following = self.shocked(scenario, k + 1).present(k + 1)
        following["survival"] += self.survival[k]
        return self.totals({name: (1 - f) * last[name] + f * following[name] for name in NAMES})

    def loss(self, k, f, scenario):
        shocked, base = self.value(k, f, scenario), self.value(k, f)
        return shocked["best_estimate"] - shocked["ceded"] - base["best_estimate"] + base["ceded"]
