"""Whose stations are one network."""


def is_one_network(first_owner: str | None, second_owner: str | None) -> bool:
    """Whether both owners are known and the same, whatever their capitals and spacing."""
    first, second = ((owner or "").casefold().split() for owner in (first_owner, second_owner))
    return bool(first) and first == second
