"""Reinsurance treaties."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, Dataset, Field, RowRule, company, inputs, line
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.core.findings import Phrase

_CREDIT = [one for one in REINSURANCE.fields if one.name in ("rating", "rating_scale", "default_probability")]
_EXCESS = "(kind == 'risk_xl' or kind == 'event_xl')"
_NO_PRIORITY = "priority != priority and retained_line != retained_line"

TREATIES = Dataset(
    "treaties",
    "Reinsurance treaties, a row for each treaty or layer, line and reinsurer. Amounts are for 100% of the "
    "treaty. They are applied claim by claim to `claims`.",
    inputs(
        company(),
        Field("treaty", "text", "Its name or number", aliases=("contrato",), required=True),
        Field(
            "kind",
            "text",
            "Quota share, surplus, or excess of loss by risk or by event",
            aliases=("tipo de contrato", "tipo"),
            required=True,
            choices={
                "quota_share": ("cuota parte", "CP", "QS"),
                "surplus": (
                    *("excedente", "excedentes", "primer excedente", "segundo excedente", "tercer excedente"),
                    *("1er excedente", "2do excedente", "2o excedente", "3er excedente"),
                ),
                "risk_xl": (
                    *("exceso de pérdida por riesgo", "XL por riesgo", "XL operativo", "working cover"),
                    *("exceso de pérdida operativo", "WXL", "per risk", "excess of loss by risk"),
                ),
                "event_xl": (
                    *("exceso de pérdida por evento", "XL por evento", "XL catastrófico", "catastrófico"),
                    *("exceso de pérdida catastrófico", "cat XL", "XL cat", "per event"),
                    "excess of loss by event",
                ),
            },
        ),
        line(required=False, description="Blank when it covers all the company's lines"),
        Field("start", "date", "Its first day", aliases=("inicio de vigencia", "inicio"), required=True),
        Field(
            "end",
            "date",
            "Its last day. One on the same day of the month as `start` is the first day without cover",
            aliases=("fin de vigencia", "fin"),
            required=True,
        ),
        Field(
            "attaches",
            "text",
            "Whether it covers the losses that occur in its period, or the policies that start in it",
            aliases=("base de cobertura", "base"),
            default="losses_occurring",
            choices={
                "losses_occurring": ("ocurrencia", "año de ocurrencia", "siniestros ocurridos"),
                "risks_attaching": ("suscripción", "año de suscripción", "riesgos iniciados", "emisión"),
            },
        ),
        Field(
            "order",
            "integer",
            "Its turn: it takes from what the earlier ones leave. If all are blank: surplus, quota share, by "
            "risk, by event",
            aliases=("orden", "orden de aplicación"),
        ),
        Field(
            "cession",
            "rate",
            "The share of each claim that a quota share takes",
            aliases=("porcentaje de cesión", "cesión"),
            minimum=0,
            maximum=1,
        ),
        Field(
            "retained_line",
            "money",
            "The sum insured that a surplus leaves with the company",
            aliases=("pleno de retención", "pleno", "retención"),
            minimum=0,
        ),
        Field(
            "surplus_lines",
            "number",
            "A surplus's capacity in retained lines, in place of `limit`",
            aliases=("número de plenos", "plenos"),
            minimum=0,
        ),
        Field(
            "priority",
            "money",
            "The part of a loss below an excess of loss",
            aliases=("prioridad",),
            minimum=0,
        ),
        Field(
            "limit",
            "money",
            "The most that a layer pays above its priority, the most sum insured that a surplus takes, or the "
            "largest loss that a quota share shares",
            aliases=("límite", "capacidad"),
            minimum=0,
        ),
        Field(
            "reinstatements",
            "text",
            "How many times a layer's limit is restored: a number, or `unlimited`",
            aliases=("reinstalaciones", "número de reinstalaciones"),
        ),
        Field(
            "aggregate_limit",
            "money",
            "The most that a layer pays in its period",
            aliases=("límite agregado anual", "límite agregado"),
            minimum=0,
        ),
        replace(CURRENCY, description="The currency of the treaty's amounts"),
        Field(
            "reinsurer",
            "text",
            "The reinsurer's name, as in `reinsurance`",
            aliases=("reasegurador", "reaseguradora"),
            required=True,
        ),
        Field(
            "share",
            "rate",
            "The reinsurer's part of the treaty. What is not placed stays with the company",
            aliases=("participación", "porcentaje de participación"),
            default=1.0,
            minimum=0,
            maximum=1,
        ),
        *_CREDIT,
    ),
    key=("company", "treaty", "line", "start", "kind", "order", "priority", "retained_line", "reinsurer"),
    known_on="start",
    row_rules=(
        RowRule("end", "end <= start", Phrase("it is not after the start", "no es posterior al inicio")),
        RowRule(
            "cession",
            "kind == 'quota_share' and cession != cession",
            Phrase("a quota share needs it", "un cuota parte lo requiere"),
        ),
        RowRule(
            "cession",
            "kind != 'quota_share' and cession > 0 and cession < 1",
            Phrase(
                "only a quota share has one: a reinsurer's part goes in `share`",
                "solo un cuota parte la tiene: la parte de un reasegurador va en `share` (participación)",
            ),
        ),
        RowRule(
            "retained_line",
            f"kind == 'surplus' and {_NO_PRIORITY}",
            Phrase("a surplus needs it", "un excedente lo requiere"),
        ),
        RowRule(
            "surplus_lines",
            "kind == 'surplus' and not (surplus_lines > 0 or limit > 0)",
            Phrase("a surplus needs it, or a limit", "un excedente lo requiere, o un límite"),
        ),
        RowRule(
            "priority",
            f"{_EXCESS} and {_NO_PRIORITY}",
            Phrase("an excess of loss needs it", "un exceso de pérdida la requiere"),
        ),
        RowRule(
            "limit",
            f"{_EXCESS} and not (limit > 0)",
            Phrase("an excess of loss needs one above 0", "un exceso de pérdida requiere uno mayor que 0"),
        ),
    ),
)
