"""OWL-Time: every temporal entity is a beginning and an end among points that dates order."""
