from pbsense.admin import city, people, proposals, rounds

__all__ = ["city", "people", "proposals", "rounds"]
