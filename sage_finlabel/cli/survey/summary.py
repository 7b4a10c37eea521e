from sage_finlabel.surveys.summary import Summary as Summary
