"""What a sales file and a list of items word alike: the name of an item's variant, and a price with or without tax."""

from collections.abc import Iterable

TAX = "vat|tax|taxes|gst|iva|tva|mwst|ust|btw|moms"
# These go with the tax's name, as in "excl. VAT". The next two need none.
WITHOUT = "ex|exc|excl|exkl|excluding|excluded|without|before|pre|sin|sem|senza|esclusa|ohne|o|zzgl|hors"
WITH = "inc|incl|inkl|including|included|with|after|con|com|inclusa|mit"
NET, GROSS = "net|neto|netto|ht", "gross|brut|bruto|brutto|lordo|ttc"
# What tills and web shops write for an item that has no variants.
_PLACEHOLDERS = {"", "-", "--", "default title"}
_STANDARD = {"regular", "default", "standard", "normal", "regulär", "régulier", "estándar", "one size", "定価"}


def variant_name(item: str, options: Iterable[str], alone: bool) -> str:
    """Name a variant as Shopify's orders do: "Jam - Small", or "Shirt - Red / Large" for two options.

    ``alone`` says that the item has no other variant. "Regular" then adds nothing.
    """
    variant = " / ".join(option for option in map(str.strip, options) if option.casefold() not in _PLACEHOLDERS)
    is_named = item.casefold().endswith((f" {variant.casefold()}", f"({variant.casefold()})"))
    return item if not variant or is_named or (alone and variant.casefold() in _STANDARD) else f"{item} - {variant}"
