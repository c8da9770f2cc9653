# The Python package. Nothing else needs Python.

.PHONY: test-python
test-python: tool
	tests/install/python.sh $(TOOL)
