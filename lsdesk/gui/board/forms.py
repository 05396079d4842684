from lsdesk.gui.forms import Form, MomentEdit, number_box

__all__ = ["Form", "MomentEdit", "number_box"]
