"""What the workflow needs beside the science: recipes, receipts and the frame of a job."""
