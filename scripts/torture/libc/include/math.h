double fabs(double);
double floor(double);
