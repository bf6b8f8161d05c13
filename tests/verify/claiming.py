"""Small claims files, written on the spot."""

import json

import derive

RATES = """
model = "exponential"
questions.rates.equal = "rate"
[define]
"T[i]" = "sum(x[i, j] for j in 1..n[i])"
M = "gamma(b*n)/(b*sum(T[i] for i in 1..K))^(b*n)"
B = "gamma(n[1])*gamma(n[2])/gamma(n) * (T[1] + T[2])^n/(T[1]^n[1]*T[2]^n[2])"
"""


def claim(quantity, printed=None, **keys):
    keys = {"ref": "1", "quantity": quantity, **({"printed": printed} if printed else {}), **keys}
    return "[[claim]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())


def verified(folder, *parts, **options):
    path = folder / "paper.toml"
    path.write_text("".join(parts))
    return list(derive.verify(path, **options))
