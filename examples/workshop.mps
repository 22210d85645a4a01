* A workshop's weekly plan. The best is 20 tables and 60 chairs, for a profit of 1800.
* With the right-hand side HOLIDAY, it is 10 tables and 60 chairs, for 1500.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  TIMBER
 L  HOURS
COLUMNS
    TABLES    PROFIT    30             TIMBER    3
    TABLES    HOURS     2
    CHAIRS    PROFIT    20             TIMBER    1
    CHAIRS    HOURS     1
RHS
    USUAL     TIMBER    150            HOURS     100
    HOLIDAY   TIMBER    150            HOURS     80
BOUNDS
 UP DEMAND    CHAIRS    60
ENDATA
