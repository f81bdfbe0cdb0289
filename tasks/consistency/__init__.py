"""What a reviewer asks first: do the parts of the case agree with one another?"""
