"""The model of Yu, Gupta and Kolar: network i is B1 diag(m_i) B2ᵀ plus noise.

B1 (influence) and B2 (receptivity) are p × K, and m_i is a mixture of the K topics.
docs/paper.md maps the paper's equations to these modules.
"""
