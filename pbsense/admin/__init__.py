from pbsense.admin import city, people, proposals, rounds, voters, work

__all__ = ["city", "people", "proposals", "rounds", "voters", "work"]
