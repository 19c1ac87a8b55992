"""One name for each size or other variant of an item, whether it is read from a sales file or from a list of items."""

from collections.abc import Iterable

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
