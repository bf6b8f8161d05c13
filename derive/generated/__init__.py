"""One evaluator per compiled model, written by `derive generate`."""

from derive.storage import contents_folder

__path__[:] = [contents_folder(__file__)]
