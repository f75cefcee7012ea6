"""Our policies that are made of other policies: the blend and the guard."""
