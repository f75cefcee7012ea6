"""Our policies that are made of other policies: the shield, the blend and the guard."""
