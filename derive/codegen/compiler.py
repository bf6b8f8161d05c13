"""The compiler's stages, from a model file to the source of its evaluator."""

from derive.codegen.calibration import calibrate
from derive.codegen.kernel import find_kernel
from derive.codegen.module import lower_kernel
from derive.codegen.rendering import render
from derive.models.files import ModelFile
from derive.models.reader import read_model
from derive.runtime.contract.evaluator import evaluator_from_source
from derive.symbolic.derivation import Derivation
from derive.symbolic.expressions.deadline import deadline


def compile_model(file: ModelFile) -> str:
    with deadline(file.origin):
        model = read_model(file)
        derivation = Derivation(model)
        kernel = find_kernel(derivation)
        draft = evaluator_from_source(render(lower_kernel(kernel)), model.name)
        return render(lower_kernel(calibrate(kernel, draft)))
