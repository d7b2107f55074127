; Between bars it is no command, but it was meant as an assertion.
(|assert| false)
(check-sat)
