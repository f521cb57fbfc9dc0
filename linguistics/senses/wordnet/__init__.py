"""The wordnets at run time: synsets shared by the languages, each language's entries, and the user's additions."""
