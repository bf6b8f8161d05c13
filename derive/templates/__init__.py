"""The layout of evaluators, derivations and reports."""

from derive.storage import contents_folder

__path__[:] = [contents_folder(__file__)]
