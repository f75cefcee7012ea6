"""Evidence about every online algorithm at once, from the best one there is."""
