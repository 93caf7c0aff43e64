"""Finding headed columns of numbers in anyone's file. What the columns are for is the caller's business."""
