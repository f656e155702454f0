"""The closure of a network of pairs, kept as rows of labels and computed when it is read."""
